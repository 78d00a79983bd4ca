#pragma once

#include "kernels/sweeps.h"

#include <splitwave/kernels/block_matrix.h>

namespace splitwave
{
/// A symmetric matrix in the form that the SOR kernel takes. Throws unless its diagonal blocks are positive
/// definite.
kernels::SweptSystem swept_system(const BlockMatrix &matrix);
} // namespace splitwave
