#pragma once

#include <splitwave/base/parallel.h>
#include <splitwave/solvers/interface.h>

#include "base/counts.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_MultiVector.h>
#include <Teuchos_RCP.hpp>

namespace splitwave
{
/// Epetra numbers the rows of all ranks, and the entries of each, in 32 bits.
inline void check_epetra_counts(const LinearSystem &system)
{
  const BlockMatrix &blocks = system.matrix;
  const std::int64_t n = blocks.block_size();
  std::int64_t n_entries = 0;
  for (int row = 0; row < blocks.n_rows(); ++row)
    n_entries += std::ssize(blocks.columns(row)) * n * n;
  const char *remedy = "Use leapfrog, or domain splitting with more subdomains.";
  counted_in(n * (system.is_distributed ? parallel::count(blocks.n_rows()) : blocks.n_rows()),
             "unknowns in the step's system", "Epetra", remedy);
  counted_in(n_entries, "entries in one rank's matrix", "Epetra", remedy);
}

/// The same blocks as Trilinos's sparse matrix.
inline Teuchos::RCP<Epetra_CrsMatrix> to_epetra(const LinearSystem &system)
{
  check_epetra_counts(system);
  const BlockMatrix &blocks = system.matrix;
  const int n = blocks.block_size();
  const Epetra_Map rows(-1, blocks.n_rows() * n, 0,
                        Epetra_MpiComm(system.is_distributed ? MPI_COMM_WORLD : MPI_COMM_SELF));
  auto matrix = Teuchos::rcp(new Epetra_CrsMatrix(Copy, rows, (system.dim + 2) * n, true));
  std::vector<int> columns;
  std::vector<double> values;
  for (int row = 0; row < blocks.n_rows(); ++row)
  {
    columns.clear();
    for (const int column : blocks.columns(row))
      for (int j = 0; j < n; ++j)
        columns.push_back(column * n + j);
    values.resize(columns.size());
    for (int i = 0; i < n; ++i)
    {
      for (std::size_t k = 0; k < values.size(); ++k)
        values[k] = blocks.block(row, 0)[k * n + i];
      matrix->InsertGlobalValues(rows.GID(row * n + i), static_cast<int>(values.size()), values.data(),
                                 columns.data());
    }
  }
  matrix->FillComplete();
  return matrix;
}
} // namespace splitwave
