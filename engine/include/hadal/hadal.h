// The whole public API.
#pragma once

#include "hadal/error.h"
#include "hadal/render.h"
#include "hadal/scene.h"
