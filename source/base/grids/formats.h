#pragma once

#include "input.h"

#include <splitwave/base/grid_file.h>
#include <splitwave/base/table.h>

/// Each format has a file here. An `is_` function goes by the content alone.
namespace splitwave::grids
{
bool is_npy(const Input &input);
GridFile read_npy(const Input &input);

bool is_segy(const Input &input);
GridFile read_segy(const Input &input);

bool is_su(const Input &input);
GridFile read_su(const Input &input);

bool is_rsf(const Input &input);
GridFile read_rsf(const Input &input, const GridRequest &request);

/// A table of any layout, or an ESRI grid.
bool is_text(const Input &input);
GridFile read_text(const Input &input, const GridRequest &request);

/// None unless the text begins with the header of an ESRI grid.
std::optional<GridFile> read_esri(const Input &input);

/// None unless each row of the table has the coordinates of one sample.
std::optional<GridFile> read_rows(const Input &input, const Table &table, const GridRequest &request);

/// Numbers with no header, bare or in Fortran's records.
GridFile read_raw(const Input &input, const GridRequest &request);

/// The axis that a column's name or an axis's label stands for: 0 for x, 1 for y, and 2 for z or depth.
std::optional<int> axis_named(const std::string &name);

/// The table in a text file, with NaN for gaps. Rows of any length will do if they add up to `n_wrapped`.
Table read_table(const Input &input, double n_wrapped);
std::vector<float> narrowed(const Input &input, const Table &table);
} // namespace splitwave::grids
