#include "core/io/estimates/variables.h"

#include <algorithm>

#include "core/io/arrays/array_table.h"
#include "core/io/estimates/layout.h"
#include "core/io/text/columns.h"
#include "core/io/text/table_use.h"
#include "core/parameters/text.h"

namespace slamscope::estimates {
namespace {

using Names = std::vector<std::string>;

/// Without the struct that holds it.
std::string field_name(const std::string& name) { return name.substr(name.rfind('.') + 1); }

bool is_among(const std::string& name, std::string_view words) {
  std::string plain = lower_case(field_name(name));
  std::erase(plain, '_');
  const std::vector<std::string_view> list = split(words, " ");
  return std::find(list.begin(), list.end(), plain) != list.end();
}

bool is_covariance_name(const std::string& name) {
  return is_among(name, "p ps pest cov covs covariance covariances sigma");
}

Names vectors_for(const Arrays& arrays, Column column) {
  Names names;
  for (const auto& [name, array] : arrays.variables) {
    const std::optional<Heading> heading = parse_heading(field_name(name));
    if (heading && heading->column == column && std::min(array.rows, array.columns) == 1 &&
        array.values.size() > 1)
      names.push_back(name);
  }
  return names;
}

std::string pose_matrix(const Arrays& arrays) {
  Names matrices;
  for (const auto& [name, array] : arrays.variables) {
    if (array.cells.empty() && std::min(array.rows, array.columns) >= 3 && !is_covariance_name(name))
      matrices.push_back(name);
  }
  Names likely = matrices;
  std::erase_if(likely, [](const std::string& name) {
    return !is_among(
        name, "estimate estimates est trajectory traj path pose poses mu mus x xs xest xhat state states");
  });
  if (matrices.size() == 1 || likely.size() == 1) return likely.size() == 1 ? likely[0] : matrices[0];
  refuse_estimate(arrays.file, matrices.empty() ? "there is no matrix of poses, nor vectors x, y and theta"
                                                : "any of " + some_of(matrices) +
                                                      " could be the path, so call it \"estimate\"");
}

Array with_a_row_a_step(const Array& array) {
  return array.columns > array.rows && array.columns > 13 ? transposed(array) : array;
}

void append_columns(Array& to, const Array& more) {
  to.values.insert(to.values.end(), more.values.begin(), more.values.end());
  to.columns += more.columns;
}

Table table_of_pose_matrix(const Arrays& arrays, const std::filesystem::path& path, Names& used) {
  used = {pose_matrix(arrays)};
  const Array poses = with_a_row_a_step(arrays.variable(used[0]));
  Array all{poses.rows, 0};
  if (const Names times = vectors_for(arrays, Column::time); times.size() == 1) {
    const std::vector<double>& time = arrays.variable(times[0]).values;
    if (time.size() == poses.rows && !std::equal(time.begin(), time.end(), poses.values.begin())) {
      append_columns(all, {poses.rows, 1, time});
      used.push_back(times[0]);
    }
  }
  append_columns(all, poses);
  for (const auto& [name, array] : arrays.variables) {
    if (all.columns > 4 || !is_covariance_name(name) || !array.cells.empty()) continue;
    const Array entries = with_a_row_a_step(array);
    if (entries.rows != poses.rows || (entries.columns != 6 && entries.columns != 9)) continue;
    append_columns(all, entries);
    used.push_back(name);
  }
  return table_of_matrix(all, path);
}

Table table_of_pose_vectors(const Arrays& arrays, const std::filesystem::path& path, Names& used) {
  Arrays fields{arrays.file, {}};
  Names names;
  for (const Column column : {Column::time, Column::x, Column::y, Column::theta}) {
    const Names found = vectors_for(arrays, column);
    if (found.size() > 1)
      refuse_estimate(arrays.file,
                      "any of " + some_of(found) + " could be " + std::string(spec_of(column).name));
    if (found.empty()) continue;
    used.push_back(found[0]);
    fields.variables[names.emplace_back(field_name(found[0]))] = arrays.variable(found[0]);
  }
  return table_of_variables(fields, names, path);
}

}  // namespace

Table table_of_estimate(const Arrays& arrays, const std::filesystem::path& path,
                        std::vector<std::string>& notes) {
  Names used;
  const bool has_vectors = !vectors_for(arrays, Column::x).empty() && !vectors_for(arrays, Column::y).empty();
  Table table =
      has_vectors ? table_of_pose_vectors(arrays, path, used) : table_of_pose_matrix(arrays, path, used);
  Names unused;
  for (const auto& variable : arrays.variables) {
    if (std::find(used.begin(), used.end(), variable.first) == used.end()) unused.push_back(variable.first);
  }
  for (const auto& variable : arrays.unreadable) unused.push_back(variable.first);
  notes.push_back("The estimate is read from " + some_of(used) +
                  (unused.empty() ? "." : ", and not from " + some_of(unused) + "."));
  return table;
}

}  // namespace slamscope::estimates
