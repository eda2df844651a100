#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

#include "render/buffer.h"

namespace hadal {

/// A buffer in huge pages, where the system has them. Small pages cost a fault each, and overflow the TLB.
template <class T>
Buffer<T> large_buffer(std::size_t size) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  Buffer<T> buffer(size);
  void* start = buffer.data();
  std::size_t bytes = size * sizeof(T);
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr)
    ::madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  return buffer;
}

}  // namespace hadal
