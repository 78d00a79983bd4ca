#pragma once

// The former name of stiff_cells.h, kept for plugins. The stiffness matrix is in discretization/stiffness.h.
#include <splitwave/decomposition/stiff_cells.h>
