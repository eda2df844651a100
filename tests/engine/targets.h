#pragma once

#include <cstdint>
#include <functional>

// In this order, so that the list of targets is the engine's.
#include "number/simd_targets.h"

#include <hwy/targets.h>

#include "support/catch.h"

namespace hadal::test {

/// Runs `work` once on each SIMD target that was compiled and that this machine can run.
inline void on_every_target(const std::function<void()>& work) {
  struct Restore {
    ~Restore() { hwy::SetSupportedTargetsForTest(0); }
  };
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    INFO("on " << hwy::TargetName(target));
    const Restore restore;
    hwy::SetSupportedTargetsForTest(target);
    work();
  }
}

}  // namespace hadal::test
