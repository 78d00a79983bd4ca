#pragma once

#include <splitwave/discretization/space.h>

#include <cstdint>
#include <span>

namespace splitwave
{
/// Deals a rank's cells out to the lanes of batches. The cells of a batch are of one kind, so that work which
/// few cells need is done in few batches. The rank's own cells come first, and never share one with the halo.
class Batches
{
public:
  struct Place
  {
    int batch;
    int lane;
  };

  /// A cell of this kind is in no batch, and that is the batch of its place. Its values count as zero.
  static constexpr int left_out = -1;

  /// `kinds` has any number for each cell, or is empty.
  Batches(const Space &space, int width, std::span<const int> kinds);

  int size() const { return static_cast<int>(members.size()); }
  int n_owned() const { return owned; }

  /// By lane. There are fewer than `width` only in the last batch of a kind.
  std::span<const int> cells(int batch) const { return members[batch]; }

  Place place(int cell) const { return places[cell]; }

  /// The batches with a face on this one, and itself.
  std::span<const int> neighbours(int batch) const { return adjacent[batch]; }

private:
  int owned = 0;
  std::vector<std::vector<int>> members;
  std::vector<std::vector<int>> adjacent;
  std::vector<Place> places;
};

/// What a sweep does for a batch.
enum class Duty : std::uint8_t
{
  none,
  evaluate, ///< Only for the sake of its neighbours.
  integrate
};

/// Has a batch integrated, and so its neighbours evaluated.
void put_on_duty(const Batches &batches, int batch, std::vector<Duty> &duties);

/// The order of a sweep. It integrates each batch as soon as its neighbours are evaluated, and then hands its
/// room on. So nothing is computed twice, and only the sweep's front is held in the cache.
struct Schedule
{
  explicit Schedule(const Batches &batches);

  struct Task
  {
    int batch;
    Duty duty;
  };

  std::vector<Task> tasks;
  std::vector<int> gradient_rooms; ///< For each batch.
  std::vector<int> face_rooms;     ///< Likewise. These are needed until the neighbours are integrated too.
  int n_gradient_rooms = 0;
  int n_face_rooms = 0;
};
} // namespace splitwave
