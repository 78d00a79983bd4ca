#pragma once

// The figures of ISO 3382-1. doc/sound.md says how each is found.

#include "output/sound/impulse_response.h"

#include <array>

namespace splitwave
{
/// A band of IEC 61260-1, in base ten.
struct Octave
{
  double middle() const { return 1000 * std::pow(10, 0.3 * number); }
  double lowest() const { return middle() / std::pow(10, 0.15); }
  double highest() const { return middle() * std::pow(10, 0.15); }
  double width() const { return highest() - lowest(); }

  /// Its name, such as 63 or 125.
  double nominal() const;

  int number; ///< 0 for 1 kHz.
};

/// Those from 1 Hz to 8 kHz that lie wholly within a band.
std::vector<Octave> octaves_within(const Band &band);

/// A value, or the reason that there is none.
struct Figure
{
  std::optional<double> value{};
  bool is_too_fast = false; ///< For the band's filter, which rings nearly as long.
  double time_lacking = 0;  ///< Otherwise the record is too short: by this, or by an unknown time if 0.
};

constexpr std::array<const char *, 6> figure_names{"T20", "T30", "EDT", "C50", "C80", "D50"};

struct BandFigures
{
  std::array<Figure, figure_names.size()> figures{};

  /// The energy that is still to come, in dB of the whole, at even times from 0 to the response's length.
  std::vector<double> decay_curve;
};

std::vector<BandFigures> room_figures(const ImpulseResponse &response, const std::vector<Octave> &octaves,
                                      std::size_t n_curve_points);
} // namespace splitwave
