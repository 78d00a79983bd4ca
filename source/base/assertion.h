#pragma once

#include <cstdio>
#include <cstdlib>

/// States what a function needs from its caller. Only a build without NDEBUG evaluates it, and aborts if it
/// is false, so that a debugger stops there. What a user can get wrong is an InputError instead.
#define SPLITWAVE_ASSERT(...)                                                                                \
  (!splitwave::has_assertions || (__VA_ARGS__)                                                               \
       ? void()                                                                                              \
       : splitwave::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__))

namespace splitwave
{
#ifdef NDEBUG
constexpr bool has_assertions = false;
#else
constexpr bool has_assertions = true;
#endif

[[noreturn]] inline void fail_assertion(const char *condition, const char *file, int line)
{
  std::fprintf(stderr, "%s:%d: this precondition does not hold: %s\n", file, line, condition);
  std::abort();
}

constexpr bool is_index(long long index, long long size)
{
  return index >= 0 && index < size;
}
} // namespace splitwave
