#include "scene/validate.h"
