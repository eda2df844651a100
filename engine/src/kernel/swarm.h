#pragma once

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>
#include <tuple>
#include <vector>

#include "skip/course.h"

namespace hadal {

/// Samples being iterated, one array for each of their numbers, so that any run of them loads as vectors.
class Swarm {
 public:
  /// A complex number takes two columns.
  enum Column : std::size_t {
    kD = 0,         // d, or z in the plain core
    kDc = 2,        // dc, or c in the plain core
    kSeen = 4,      // An earlier value, to detect a cycle
    kRebased = 6,   // Iterations before the last rebase; exact, being below 2^53
    kSample = 7,    // The sample's number, or -1 once it has left
    kSlope = 8,     // dz/dc per pixel, if asked for
    kExponent = 10  // Of d and the slope, while they are too small for a double
  };
  /// The kernel for any formula uses more.
  static constexpr std::size_t kColumns = 19;
  /// Loops may touch this many samples past the end.
  static constexpr std::size_t kSlack = 64;

  /// Empties the swarm, and makes room for `capacity` samples.
  void reset(std::size_t capacity) {
    clear();
    undecided = 0;
    // An odd number of cache lines keeps the columns out of each other's cache sets.
    const std::size_t stride = ((capacity + kSlack) / 8 | 1) * 8 + 16;
    if (stride <= stride_) return;
    storage_ = hwy::AllocateAligned<double>(stride * kColumns);
    if (!storage_) throw std::bad_alloc();
    stride_ = stride;
  }

  void clear() { size = departed = 0; }
  [[nodiscard]] std::size_t living() const { return size - departed; }
  [[nodiscard]] double* data() const { return storage_.get(); }
  [[nodiscard]] std::size_t stride() const { return stride_; }

  std::size_t size = 0;
  std::size_t departed = 0;   // Of `size`, those marked as gone but not yet squeezed out.
  std::size_t undecided = 0;  // Those that the limit has stopped since the last reset.

 private:
  hwy::AlignedFreeUniquePtr<double[]> storage_;  // NOLINT(*-avoid-c-arrays)
  std::size_t stride_ = 0;
};

/// Samples that wait to join a sweep, each party at its own place.
struct Queue {
  struct Party {
    Place place;
    std::size_t begin;
    std::size_t end;
  };

  /// Makes a party of the samples added since the last call.
  void close_party(const Place& place) {
    const std::size_t begin = parties.empty() ? 0 : parties.back().end;
    if (begin == swarm.size) return;
    if (!parties.empty() && parties.back().place == place) {
      parties.back().end = swarm.size;
    } else {
      parties.push_back({place, begin, swarm.size});
    }
  }

  /// Puts the parties in the order that a sweep meets them.
  void sort() {
    std::sort(parties.begin(), parties.end(), [](const Party& a, const Party& b) {
      return std::tie(a.place, a.begin) < std::tie(b.place, b.begin);
    });
  }

  void reset(std::size_t capacity) {
    swarm.reset(capacity);
    parties.clear();
  }

  Swarm swarm;
  std::vector<Party> parties;
};

}  // namespace hadal
