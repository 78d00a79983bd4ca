#pragma once

#include <splitwave/base/errors.h>
#include <splitwave/mesh/locator.h>

namespace splitwave
{
/// Collective. As `Locator::share_out`, for points that may each have an origin, such as a row in a table.
inline std::vector<std::vector<Hit>> share_out(const Locator &locator, const std::vector<Position> &points,
                                               const std::string &place,
                                               const std::vector<std::string> &origins)
{
  try
  {
    return locator.share_out(points, place);
  }
  catch (const InputError &)
  {
    // All ranks come here. One point at a time is slower, but tells which it was.
    for (std::size_t k = 0; k < origins.size() && k < points.size(); ++k)
      locator.share_out({points[k]}, place + ": " + origins[k]);
    throw;
  }
}
} // namespace splitwave
