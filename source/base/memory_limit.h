#pragma once

namespace splitwave
{
/// The bytes past which `require_memory` refuses.
double memory_of_a_rank();
} // namespace splitwave
