#pragma once

#include <splitwave/output/segy.h>

namespace splitwave
{
/// As `write_segy`, for the traces of several shots in one file. All are sampled as the first one is.
void write_survey_segy(const std::vector<std::filesystem::path> &tables, const std::vector<Survey> &shots,
                       const std::filesystem::path &file);
} // namespace splitwave
