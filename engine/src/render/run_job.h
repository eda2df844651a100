#pragma once

#include <functional>

#include "render/job.h"

namespace hadal {

/// Refuses a bad scene or bad options, and runs `work` on the threads of a new job.
void run_job(const Scene& scene, const RenderOptions& options, const std::function<void(const Job&)>& work);

}  // namespace hadal
