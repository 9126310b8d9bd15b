#include "core/io/tables/column_review.h"

#include <set>

#include "core/io/tables/table_layout.h"
#include "core/parameters/text.h"

namespace slamscope {

ColumnReview review_columns(const std::vector<std::string>& meanings) {
  Table no_rows("", "");
  Header header = given_header(no_rows, meanings);
  std::set<Column> named;
  for (const std::optional<Heading>& heading : header.headings) {
    if (heading && !named.insert(heading->column).second)
      return {"Two columns are " + std::string(spec_of(heading->column).name) + "."};
  }
  if (named.empty()) return {"Start with the time, and a control such as v and omega.", false, true};

  Records records(std::move(no_rows), std::move(header));
  TableLayout layout = lay_out(records);
  if (layout.gyro) take_lone_speed(records, layout);
  if (layout.used.empty()) return {"Not enough yet: " + missing_control(records) + "."};
  if (layout.timed() && !records.has(Column::time)) return {"One column must be the time."};

  std::vector<std::string> streams;
  if (layout.control != nullptr) streams.emplace_back("controls");
  if (layout.senses())
    streams.emplace_back(records.has(Column::id) ? "sightings with ids" : "sightings without ids");
  if (layout.gyro) streams.emplace_back("a gyro's turn rates");
  if (layout.gps) streams.emplace_back("position fixes");
  if (layout.compass) streams.emplace_back("compass readings");
  if (layout.truth) streams.emplace_back("ground truth");
  if (layout.map) streams.emplace_back("a map");
  std::string text = "This gives " + join(streams, ", ") + ".";
  if (const auto unused = records.others(layout.used); !unused.empty())
    text += " These need another column to be of use: " + join(unused, ", ") + ".";
  return {text, true, false, layout.control != nullptr && layout.control->kind == ControlKind::wheels};
}

}  // namespace slamscope
