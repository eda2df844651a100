#pragma once

#include <cstddef>

#include "kernel/swarm.h"

namespace hadal {

/// The swarms that a batch of samples passes through. Kept between batches to spare the allocations.
struct Workspace {
  void reset(std::size_t samples) {
    for (Queue* queue : {&wide, &finer_wide, &narrow, &finer, &onward_wide, &onward}) queue->reset(samples);
    for (Swarm* swarm : {&active, &restarting, &plain, &grown, &leaving}) swarm->reset(samples);
  }

  [[nodiscard]] std::size_t undecided() const {
    return active.undecided + restarting.undecided + plain.undecided + leaving.undecided;
  }

  Queue wide;         // For the current stage, with wide exponents.
  Queue finer_wide;   // For the next stage, with wide exponents.
  Queue narrow;       // For the current stage.
  Queue finer;        // For the next stage.
  Queue onward_wide;  // From the lead-in to the critical orbit, with wide exponents.
  Queue onward;       // From the lead-in to the critical orbit.
  Swarm active;       // Moving along the reference.
  Swarm restarting;   // Rebased, and waiting for the next pass.
  Swarm plain;        // No longer in need of the reference.
  Swarm grown;        // No longer in need of wide exponents.
  Swarm leaving;      // About to escape.
};

}  // namespace hadal
