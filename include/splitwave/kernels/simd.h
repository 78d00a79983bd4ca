#pragma once

#include <string>
#include <vector>

namespace splitwave::kernels
{
/// The instruction sets that this build and this machine share, best first.
std::vector<std::string> instruction_sets();

/// The one that the kernels run on.
std::string instruction_set();

/// Switches all kernels to one of `instruction_sets()`.
void use_instruction_set(const std::string &name);

/// Treats denormals as zero while it lives. Ahead of a wave front the field is full of them, and each is
/// slow.
class FlushDenormals
{
public:
  FlushDenormals();
  FlushDenormals(const FlushDenormals &) = delete;
  FlushDenormals &operator=(const FlushDenormals &) = delete;
  ~FlushDenormals();

private:
  unsigned int saved_control = 0;
};
} // namespace splitwave::kernels
