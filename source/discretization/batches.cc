#include "discretization/batches.h"

#include <algorithm>
#include <map>

namespace splitwave
{
namespace
{
/// Numbers rooms. The last one that was given back goes out first, while it is still in the cache.
class Rooms
{
public:
  explicit Rooms(int &count) : count(count) {}

  int take()
  {
    if (vacant.empty())
      return count++;
    const int room = vacant.back();
    vacant.pop_back();
    return room;
  }

  void give_back(int room) { vacant.push_back(room); }

private:
  int &count;
  std::vector<int> vacant;
};
} // namespace

Batches::Batches(const Space &space, int width, std::span<const int> kinds)
{
  // The cells follow a space-filling curve, so consecutive ones make compact batches.
  std::map<std::pair<bool, int>, int> filling;
  places.reserve(space.mesh.cells.size());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
  {
    if (!kinds.empty() && kinds[cell] == left_out)
    {
      places.push_back({left_out, 0});
      continue;
    }
    const bool is_owned = cell < space.mesh.n_owned;
    int &batch = filling.try_emplace({is_owned, kinds.empty() ? 0 : kinds[cell]}, -1).first->second;
    if (batch < 0 || std::ssize(members[batch]) == width)
    {
      batch = size();
      members.emplace_back().reserve(width);
      owned += is_owned ? 1 : 0;
    }
    places.push_back({batch, static_cast<int>(members[batch].size())});
    members[batch].push_back(cell);
  }

  std::vector<int> near;
  for (int batch = 0; batch < size(); ++batch)
  {
    near.assign(1, batch);
    for (const int cell : members[batch])
      for (int face = 0; face <= space.dim; ++face)
        if (const int other = space.topology.across(cell, face).cell;
            other >= 0 && places[other].batch != left_out)
          near.push_back(places[other].batch);
    std::sort(near.begin(), near.end());
    adjacent.emplace_back(near.begin(), std::unique(near.begin(), near.end()));
  }
}

void put_on_duty(const Batches &batches, int batch, std::vector<Duty> &duties)
{
  for (const int other : batches.neighbours(batch))
    duties[other] = std::max(duties[other], Duty::evaluate);
  duties[batch] = Duty::integrate;
}

Schedule::Schedule(const Batches &batches) : gradient_rooms(batches.size()), face_rooms(batches.size())
{
  Rooms gradients(n_gradient_rooms), faces(n_face_rooms);
  std::vector<std::size_t> n_evaluated(batches.size()), n_integrated(batches.size());
  for (int next = 0; next < batches.size(); ++next)
  {
    tasks.push_back({next, Duty::evaluate});
    gradient_rooms[next] = gradients.take();
    face_rooms[next] = faces.take();
    for (const int ready : batches.neighbours(next))
      if (++n_evaluated[ready] == batches.neighbours(ready).size())
      {
        tasks.push_back({ready, Duty::integrate});
        gradients.give_back(gradient_rooms[ready]);
        for (const int read : batches.neighbours(ready))
          if (++n_integrated[read] == batches.neighbours(read).size())
            faces.give_back(face_rooms[read]);
      }
  }
}
} // namespace splitwave
