#include "core/io/formats/freiburg.h"

#include <cmath>

#include "core/io/formats/keywords.h"
#include "core/io/formats/map_table.h"
#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/io/text/numbers.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

bool is_freiburg_row(const Table& table, std::size_t row) {
  const KeywordRow keyword = keyword_row(table, row);
  return (keyword.word == "odometry" || keyword.word == "sensor") && keyword.values == 3 &&
         is_datum(table.cell(row, keyword.first));
}

}  // namespace

bool is_freiburg(const Table& table) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (is_freiburg_row(table, row)) return true;
  }
  return false;
}

Log read_freiburg(const Table& table, const LogFiles& files) {
  Log log;
  log.format = "Freiburg Robot Mapping";
  log.control_kind = ControlKind::turn_move_turn;
  if (const auto world = files.find("world"); world && *world != table.path())
    read_map_table(Table::read(*world), log);

  LogBuilder builder(table.name());
  std::size_t step = 0;
  bool begun = false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const KeywordRow keyword = keyword_row(table, row);
    const auto value = [&](std::size_t i, const char* label) {
      return table.required(row, keyword.first + i, label);
    };
    if (keyword.word != "odometry" && keyword.word != "sensor") {
      if (begun) table.refuse(row, in_quotes(table.cell(row, 0)) + " is neither ODOMETRY nor SENSOR");
      continue;
    }
    begun = begun || is_datum(table.cell(row, keyword.first));
    if (!begun) continue;  // a title
    expect_values(table, row, keyword, 3);
    if (keyword.word == "odometry") {
      builder.add_control(step_time(++step), {value(0, "r1"), value(1, "t"), value(2, "r2")});
    } else {
      const int id = std::max(no_id, table.integer(row, keyword.first, "id"));
      builder.add_sighting(step_time(step), {{value(1, "range"), value(2, "bearing"), 0}, id});
    }
  }
  builder.finish(log);
  log.suggestions = {{"motion.noise", "additive"},
                     {"motion.sigma_theta", "0.1"},
                     {"sensor.sigma_range", "0.1"},
                     {"sensor.sigma_bearing", "0.1"}};
  suggest_start(log, Pose::Zero());
  suggest(log, "motion.sigma_xy", std::sqrt(0.1));
  return log;
}

}  // namespace slamscope
