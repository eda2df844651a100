// The whole public API.
#pragma once

#include "hadal/error.h"
#include "hadal/formats.h"
#include "hadal/render.h"
#include "hadal/scene.h"
