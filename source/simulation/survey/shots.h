#pragma once

#include <splitwave/simulation/case.h>

namespace splitwave
{
/// The places of a survey's source.
class Shots : public Plugin
{
public:
  static constexpr const char *kind = "Shots";

  /// Their folders have four digits.
  static constexpr int limit = 9999;

  std::vector<Shot> list;
  std::optional<int> ranks_per_shot;
};

/// Among a case's Sources, the one that the shots move.
std::size_t find_moved_source(const Section &typed, const Parameters &shots);

/// Gives a source's subsection this shot's position.
void place_source(Section &source, const Shot &shot, int dim);

/// The same points, shifted along the horizontal axes by wherever the source is.
std::unique_ptr<Receiver> following_source(std::unique_ptr<Receiver> receiver,
                                           const Instance<AnySource> &source, int dim);
} // namespace splitwave
