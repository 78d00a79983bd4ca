#pragma once

#include <splitwave/base/case_file.h>

namespace splitwave
{
struct RunOptions
{
  bool resumes = false;
  bool overwrites = false;
  bool only_validates = false;
};

/// Collective. Runs a case from its mesh to its summary.
void simulate(Section typed_case, const RunOptions &options);
} // namespace splitwave
