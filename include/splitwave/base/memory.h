#pragma once

#include <string>

namespace splitwave
{
/// The most memory that this rank has held.
double peak_memory_bytes();

/// Throws an InputError with the estimate if this rank's share of the machine cannot hold `bytes`.
void require_memory(double bytes, const std::string &purpose);

/// As `require_memory`, for what one rank alone holds while the others on its machine hold little.
void require_machine_memory(double bytes, const std::string &purpose);

/// "12 MiB" or "3.4 GiB".
std::string describe_bytes(double bytes);
} // namespace splitwave
