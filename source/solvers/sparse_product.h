#pragma once

#include <splitwave/solvers/interface.h>

#include <functional>

namespace splitwave::methods
{
/// Trilinos's product of the matrix with a random vector, for the benchmarks to time ours against.
std::function<void()> sparse_product(const LinearSystem &system);
} // namespace splitwave::methods
