#pragma once

// Plugins know it under this name too.
#include <splitwave/base/grid.h>
