#include <splitwave/decomposition/exchange.h>

#include <splitwave/base/parallel.h>
#include <splitwave/decomposition/rounds.h>

#include <algorithm>
#include <map>
#include <utility>

namespace splitwave
{
Exchange::Exchange(const Mesh &mesh, const std::vector<int> &rank_of_subdomain) : n_cells(mesh.cells.size())
{
  struct Request
  {
    int subdomain;
    std::int64_t id;
  };
  std::map<int, Partner> by_rank;
  parallel::Mail<Request> requests;
  for (int cell = mesh.n_owned; cell < mesh.n_cells(); ++cell)
  {
    const int owner = rank_of_subdomain[mesh.cells[cell].subdomain];
    requests.post(owner, {mesh.cells[cell].subdomain, mesh.cells[cell].id});
    by_rank[owner].received.push_back(cell);
  }
  const auto [wanted, askers] = requests.deliver();
  const std::span<const Cell> owned = mesh.owned();
  const auto precedes = [](const Cell &cell, const Request &request)
  { return std::tie(cell.subdomain, cell.id) < std::tie(request.subdomain, request.id); };
  for (std::size_t k = 0; k < wanted.size(); ++k)
    by_rank[askers[k]].sent.push_back(
        static_cast<int>(std::lower_bound(owned.begin(), owned.end(), wanted[k], precedes) - owned.begin()));

  // Halos are symmetric, so the lower rank of a pair knows of the edge.
  std::vector<Edge> edges;
  for (auto &[rank, partner] : by_rank)
  {
    partner.rank = rank;
    if (rank > parallel::rank())
      edges.push_back({parallel::rank(), rank, std::ssize(partner.sent) + std::ssize(partner.received)});
  }
  for (const std::vector<Edge> &round : greedy_rounds(parallel::all_gather(edges)))
  {
    ++rounds;
    for (const Edge &edge : round)
      if (edge.first == parallel::rank() || edge.second == parallel::rank())
        partners.push_back(std::move(by_rank.at(edge.first + edge.second - parallel::rank())));
  }
}

Exchange Exchange::restricted_to(const std::function<bool(int)> &is_chosen) const
{
  Exchange part = *this;
  for (Partner &partner : part.partners)
    for (std::vector<int> *cells : {&partner.sent, &partner.received})
      std::erase_if(*cells, std::not_fn(is_chosen));
  std::erase_if(part.partners,
                [](const Partner &partner) { return partner.sent.empty() && partner.received.empty(); });
  return part;
}

void Exchange::update(std::initializer_list<std::vector<double> *> fields)
{
  const std::size_t n = n_cells == 0 ? 0 : (*fields.begin())->size() / n_cells;
  update(
      n * fields.size(),
      [&](int cell, double *values)
      {
        for (const std::vector<double> *field : fields)
          values = std::copy_n(field->data() + cell * n, n, values);
      },
      [&](int cell, const double *values)
      {
        for (std::vector<double> *field : fields)
          std::copy_n(std::exchange(values, values + n), n, field->data() + cell * n);
      });
}

void Exchange::update(std::size_t n, const std::function<void(int, double *)> &pack,
                      const std::function<void(int, const double *)> &unpack)
{
  last_bytes = 0;
  for (const Partner &partner : partners)
  {
    outgoing.resize(partner.sent.size() * n);
    incoming.resize(partner.received.size() * n);
    for (std::size_t k = 0; k < partner.sent.size(); ++k)
      pack(partner.sent[k], &outgoing[k * n]);

    parallel::swap_with(partner.rank, outgoing, incoming);
    last_bytes += outgoing.size() * sizeof(double);

    for (std::size_t k = 0; k < partner.received.size(); ++k)
      unpack(partner.received[k], &incoming[k * n]);
  }
}
} // namespace splitwave
