// From a scene and its plan to what the kernels need.
#pragma once

#include <cstdint>

#include "render/job.h"
#include "render/plan.h"
#include "skip/course.h"

namespace hadal {

/// Half the view's diagonal, in pixels.
double view_radius(const Scene& scene);

/// Refuses work that needs more memory than the job allows, naming the amount.
void require_memory(std::uint64_t bytes, std::string_view what, const Job& job);

/// The reference for a view, within what the job's memory cap leaves after `other_bytes`.
/// With an automatic limit it may end sooner than the pixels need: see `highest_limit`.
Reference prepare_reference(const Scene& scene, const Plan& plan, std::uint64_t other_bytes, const Job& job,
                            RenderReport& report);

/// The highest iteration limit that the reference can serve.
std::uint64_t highest_limit(const Reference& reference);

Course make_course(const Scene& scene, const Plan& plan, const Reference& reference, std::uint64_t limit,
                   const Job& job);

}  // namespace hadal
