// Highway compiles this once for each instruction set, hence the guard that toggles.
#if defined(SPLITWAVE_CHUNKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SPLITWAVE_CHUNKS_INL_H
#undef SPLITWAVE_CHUNKS_INL_H
#else
#define SPLITWAVE_CHUNKS_INL_H
#endif

#include "kernels/lanes-inl.h"
#include "kernels/swip.h"

HWY_BEFORE_NAMESPACE();
namespace splitwave::kernels::HWY_NAMESPACE
{
/// Moves the vectors that start at one lane between `n` rows and chunks.
template <class Real>
struct Chunking
{
  using Row = kernels::Row<Real>;
  static constexpr int size = Chunks<Real>::size, lanes = n_lanes<Real>;

#if HWY_TARGET == HWY_SCALAR
  template <class Slot>
  static HWY_INLINE void pack(int n, const Slot *rows, Row *chunks, int lane)
  {
    for (int i = 0; i < n; ++i)
      store(load(rows[i], lane), chunks[i / size * size + lane % size], lane / size * size + i % size);
  }

  template <class Slot>
  static HWY_INLINE void subtract(int n, const Row *ours, const Row *all_faces, const std::uint32_t *partners,
                                  Slot *rows, int lane)
  {
    const std::size_t their_row = partners[lane] / Chunks<Real>::per_row;
    const int their_lane = partners[lane] % Chunks<Real>::per_row * size;
    for (int i = 0; i < n; ++i)
      store(load(ours[i / size * size + lane % size], lane / size * size + i % size) -
                load(all_faces[their_row + i / size * size], their_lane + i % size),
            rows[i], lane);
  }
#else
  /// Within each 16 bytes, which is the cheap kind of shuffle.
  template <class Slot>
  static HWY_INLINE void store_transposed(const Vector<Real> (&in)[size], Slot *out, int lane)
  {
    const Tag<Real> d;
    if constexpr (size == 2)
    {
      store(hn::InterleaveLower(d, in[0], in[1]), out[0], lane);
      store(hn::InterleaveUpper(d, in[0], in[1]), out[1], lane);
    }
    else
    {
      const Vector<Real> even[]{hn::InterleaveLower(d, in[0], in[2]), hn::InterleaveUpper(d, in[0], in[2])},
          odd[]{hn::InterleaveLower(d, in[1], in[3]), hn::InterleaveUpper(d, in[1], in[3])};
      for (int half = 0; half < 2; ++half)
      {
        store(hn::InterleaveLower(d, even[half], odd[half]), out[2 * half], lane);
        store(hn::InterleaveUpper(d, even[half], odd[half]), out[2 * half + 1], lane);
      }
    }
  }

  template <class Part>
  static HWY_INLINE hn::Vec<Part> load_chunks(Part part, const Real *values, const std::uint32_t *partners)
  {
    if constexpr (hn::MaxLanes(Part()) == size)
      return hn::Load(part, values + std::size_t{*partners} * size);
    else
    {
      const hn::Half<Part> half;
      return hn::Combine(part, load_chunks(half, values, partners + hn::MaxLanes(half)),
                         load_chunks(half, values, partners));
    }
  }

  template <class Slot>
  static HWY_INLINE void pack(int n, const Slot *rows, Row *chunks, int lane)
  {
    for (int i = 0; i < n; i += size)
    {
      Vector<Real> values[size];
      for (int k = 0; k < size; ++k)
        values[k] = load(rows[i + k], lane);
      store_transposed(values, chunks + i, lane);
    }
  }

  /// Sets the rows to our chunks less the partners'.
  template <class Slot>
  static HWY_INLINE void subtract(int n, const Row *ours, const Row *all_faces, const std::uint32_t *partners,
                                  Slot *rows, int lane)
  {
    std::uint32_t theirs[lanes];
    for (int k = 0; k < lanes; ++k)
      theirs[k] = partners[lane + k];
    for (int i = 0; i < n; i += size)
    {
      Vector<Real> values[size];
      for (int k = 0; k < size; ++k)
        values[k] = load(ours[i + k], lane) - load_chunks(Tag<Real>(), all_faces[i].lanes, theirs + k);
      store_transposed(values, rows + i, lane);
    }
  }
#endif
};
} // namespace splitwave::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
