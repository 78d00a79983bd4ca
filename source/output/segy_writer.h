#pragma once

#include <splitwave/base/position.h>
#include <splitwave/output/file.h>

#include <vector>

namespace splitwave
{
/// What a trace's header says of it.
struct SegyTrace
{
  int shot;    ///< From 1.
  int channel; ///< From 1 in each shot.
  Position source;
  Position receiver;
};

struct SegySampling
{
  double microseconds;
  int n_samples;

  /// Its interval and count are 16-bit numbers, which many readers take as signed.
  static constexpr int largest_short = 32767;

  bool has_short_interval() const;
  bool fits_revision_1() const { return has_short_interval() && n_samples <= largest_short; }
};

/// Writes a SEG-Y file trace by trace, as doc/segy.md describes it, and warns of what the format cannot hold.
class SegyWriter
{
public:
  /// `traces` are all that the file will have, since they share their units.
  SegyWriter(const std::filesystem::path &path, int dim, const SegySampling &sampling,
             std::vector<SegyTrace> traces);

  /// The samples of the next trace.
  void append(std::span<const float> samples);

private:
  void choose_scales();
  double coarseness() const;
  std::string text_header() const;
  std::string binary_header() const;
  std::string trace_header() const;

  File file;
  int dim;
  SegySampling sampling;
  std::vector<SegyTrace> traces;
  std::size_t n_written = 0;

  double time_unit = 1;    ///< Of the 16-bit interval, in microseconds.
  double length_unit = 1;  ///< In the mesh's units.
  double map_steps = 1;    ///< To a `length_unit`, along x and in 3D y.
  double height_steps = 1; ///< The same along the last axis.
};
} // namespace splitwave
