#pragma once

#include <splitwave/base/hash.h>
#include <splitwave/kernels/sizes.h>
#include <splitwave/mesh/mesh.h>

#include <bit>

/// What the writer and the reader of states agree on. doc/files.md describes it.
namespace splitwave::state_format
{
static_assert(std::endian::native == std::endian::little, "The format is little-endian.");

constexpr std::string_view magic = "SPLITWAVE STATE\n";
constexpr std::uint64_t newest_version = 2;

/// Follows the magic.
struct Preamble
{
  std::uint64_t version;
  std::uint64_t header_size;
  std::uint64_t header_checksum;
};

/// Where the parts of a cell's record lie, in 8-byte words.
struct RecordLayout
{
  RecordLayout(int dim, int degree)
      : n(kernels::n_polynomials(dim, degree)), corners(dim + 1), kappa(corners + (dim + 1) * dim),
        mass(kappa + 1), faces(mass + 1), subdomain(faces + 1), memory(subdomain + 1), u(memory + 1),
        v(u + n), size(v + n + 1)
  {
  }

  std::size_t n, corners, kappa, mass, faces, subdomain, memory, u, v, size;
};

/// The last word of a record checks the others and the record's place.
inline std::uint64_t seal(std::span<const double> record, std::int64_t index)
{
  return checksum(bytes_of(record.first(record.size() - 1))) + index;
}

inline bool is_sealed(std::span<const double> record, std::int64_t index)
{
  return std::bit_cast<std::uint64_t>(record.back()) == seal(record, index);
}

inline int face_bits(const Cell &cell, int dim)
{
  int bits = 0;
  for (int face = 0; face <= dim; ++face)
    bits |= ((cell.sides[face] != interior ? 1 : 0) | (cell.is_dirichlet[face] ? 16 : 0)) << face;
  return bits;
}
} // namespace splitwave::state_format
