#include "core/io/datasets/woods.h"

#include <algorithm>
#include <cmath>

#include "core/io/ledger.h"
#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/io/text/table_use.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

void suggest_woods_sigma(Log& log, const Arrays& arrays, const std::string& variable,
                         const std::string& name) {
  if (!arrays.has(variable)) return;
  const double variance = arrays.scalar(variable);
  if (!(variance >= 0)) {
    throw InputError(arrays.file + ": " + in_quotes(variable) + " is " + format_number(variance) +
                     "; expected a variance, which is never negative");
  }
  suggest(log, name, std::sqrt(variance));
}

void add_woods_truth(const Arrays& arrays, std::span<const double> time, LogBuilder& builder, Log& log) {
  if (!arrays.has("x_true")) return;
  const auto x = arrays.vector("x_true", time.size());
  const auto y = arrays.vector("y_true", time.size());
  const auto heading = arrays.vector("th_true", time.size());
  const auto valid =
      arrays.has("true_valid") ? arrays.vector("true_valid", time.size()) : std::span<const double>();
  std::size_t invalid = 0;
  for (std::size_t k = 0; k < time.size(); ++k) {
    const Pose pose(x[k], y[k], heading[k]);
    if ((!valid.empty() && valid[k] == 0) || pose.hasNaN()) {
      ++invalid;
      continue;
    }
    builder.add_truth(time[k], pose);
    if (k == 0) suggest_start(log, pose);
  }
  if (invalid > 0)
    arrays.ledger->ignored(arrays.file + " has " + counted(invalid, "true pose") +
                           " marked as invalid, or NaN.");
}

}  // namespace

bool is_woods(const Arrays& arrays) { return arrays.has("om") || (arrays.has("r") && arrays.has("b")); }

Log read_woods(const Arrays& arrays) {
  const auto time = arrays.vector("t");
  const auto v = arrays.vector("v", time.size());
  const auto omega = arrays.vector("om", time.size());
  const Array range = arrays.matrix("r", time.size(), Arrays::any_size);
  const Array bearing = arrays.matrix("b", time.size(), range.columns);

  Log log;
  log.format = "Lost in the Woods";
  log.control_kind = ControlKind::velocities;
  if (arrays.has("l")) {
    const Array map = arrays.matrix("l", range.columns, 2);
    for (std::size_t j = 0; j < map.rows; ++j) {
      log.landmarks.push_back({static_cast<int>(j + 1), {map.at(j, 0), map.at(j, 1), 0}});
    }
    assign(log.suggestions, key::filter::task, Task::localization);
  }

  LogBuilder builder(arrays.file, *arrays.ledger);
  for (std::size_t k = 0; k < time.size(); ++k) {
    builder.add_control(time[k], {v[k], omega[k], 0});
    for (std::size_t j = 0; j < range.columns; ++j) {
      if (!(range.at(k, j) > 0) || std::isnan(bearing.at(k, j))) continue;
      builder.add_sighting(time[k], {{range.at(k, j), bearing.at(k, j), 0}, static_cast<int>(j + 1)});
    }
  }
  add_woods_truth(arrays, time, builder, log);
  builder.finish(log);
  if (arrays.has("x_init") && !states_start(log.suggestions))
    suggest_start(log, {arrays.scalar("x_init"), arrays.scalar("y_init"), arrays.scalar("th_init")});
  if (!states_start(log.suggestions)) suggest_start_from_truth(log);
  arrays.ledger->assumed("A range of 0 means that the landmark is not seen.");
  if (!std::is_sorted(time.begin(), time.end()))
    log.notices.emplace_back("The steps were out of order, and are sorted by time.");

  suggest_woods_sigma(log, arrays, "v_var", key::motion::sigma_v);
  suggest_woods_sigma(log, arrays, "om_var", key::motion::sigma_omega);
  suggest_woods_sigma(log, arrays, "r_var", key::sensor::sigma_range);
  suggest_woods_sigma(log, arrays, "b_var", key::sensor::sigma_bearing);
  if (arrays.has("d")) suggest(log, key::sensor::offset, arrays.scalar("d"));
  suggest(log, key::start::sigma_xy, 1);
  suggest(log, key::start::sigma_theta, std::sqrt(0.1));
  return log;
}

}  // namespace slamscope
