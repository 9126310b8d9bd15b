#include "core/io/bags/streams.h"

#include <array>
#include <charconv>

#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/text/table_use.h"
#include "core/math/angle.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::bags {

Heading in_si(Column column) {
  return {column, &*std::ranges::find(all_units(), spec_of(column).dimension, &Unit::dimension)};
}

std::optional<Transform3> transform_in(const Value& message) {
  const Value* pose = message["transform"] ? &message["transform"] : &message;
  while ((*pose)["pose"]) pose = &(*pose)["pose"];
  const Value& found = *pose;
  if (found["translation"]) return transform_of(vector_in(found["translation"]), found["rotation"]);
  if (!found["theta"]) return transform_of(vector_in(found["position"]), found["orientation"]);
  return Eigen::Translation3d(found["x"].number, found["y"].number, 0) *
         Eigen::AngleAxisd(found["theta"].number, Vector3::UnitZ());
}

Series Reading::series(const Topic& topic, const char* lack,
                       const std::function<std::optional<Vector3>(const Value&)>& value_of) {
  std::vector<Timing> timings;
  Series result;
  std::size_t lacking = 0;
  std::size_t first_lacking = 0;
  recording.each(topic, [&](const Value& message, const Timing& timing) {
    const std::optional<Vector3> value = value_of(message);
    if (!value || !(value->norm() < limits::magnitude)) {
      if (lacking++ == 0) first_lacking = timings.size() + 1;
      return;
    }
    timings.push_back(timing);
    result.values.push_back(*value);
  });
  if (lacking > 0)
    ledger.ignored(notices.emplace_back(
        topic.name + ": messages with " + lack + " are left out: " + std::to_string(lacking) + " of " +
        std::to_string(topic.count) + ". The first is message " + std::to_string(first_lacking) + "."));
  if (!timings.empty()) result.times = clocks.times(topic.name, timings);
  return result;
}

void Reading::hand_over(const Topic& topic, const Series& series, const std::vector<Heading>& meanings,
                        const std::vector<CellValue>& ids) {
  if (series.times.empty()) return;
  Header header{{}, {}, 0, false};
  const auto add_column = [&](Heading heading) {
    header.cells.emplace_back(spec_of(heading.column).name);
    header.headings.emplace_back(std::move(heading)).value().canonical = true;
  };
  add_column(in_si(Column::time));
  for (const Heading& meaning : meanings) add_column(meaning);
  if (!ids.empty()) add_column({Column::id});
  Table table = Table::blank(topic.name, false, ledger);
  std::vector<CellValue> cells(header.cells.size());
  for (std::size_t row = 0; row < series.times.size(); ++row) {
    cells[0] = Timestamp(series.times[row]);
    for (int i = 0; i < std::ssize(meanings); ++i) cells[i + 1] = series.values[row][i];
    if (!ids.empty()) cells.back() = ids[row];
    table.append_values(cells, row + 1);
  }
  Records records(std::move(table), std::move(header));
  reader.read(records, lay_out(records), recording.heartbeat);
}

std::optional<Transform3> Reading::mount_of(const std::string& frame, const Topic& topic) {
  std::optional<Transform3> mount = transforms.fixed(base, frame);
  for (const std::string& dispute : transforms.disputes_above(frame)) {
    if (std::ranges::count(notices, dispute) == 0) notices.push_back(dispute);
    ledger.repaired(dispute);
  }
  if (mount || !transforms.between(base, frame, {})) joints.emplace(&topic, joint_of(*this, frame, topic));
  if (mount) return mount;
  // By ROS's conventions these two differ only in height.
  if (mentions(frame, "base_link base_footprint") && mentions(base, "base_link base_footprint"))
    return Transform3::Identity();
  const std::string sentence =
      topic.name + " is in the frame " + in_quotes(frame) +
      (transforms.between(base, frame, {}) ? ", which moves relative to "
                                           : ", which no transform joins to ") +
      base +
      ". The sensor is taken to sit at the robot's centre, facing ahead. Diagnose the robot to check that.";
  notices.push_back(sentence);
  return std::nullopt;
}

void Reading::suggest(const std::string& name, double value) {
  const Range valid = parameter(name).valid;
  if (value >= valid.low && value <= valid.high && std::abs(value) > 1e-9)
    reader.suggest_for_sensor(name, format_number(value, 9));
}

Pose Reading::suggest_sensor_mount(const Topic& topic, const Transform3& mount, bool may_be_mirrored) {
  const double up = mount(2, 2);
  Pose flat = flattened(mount);
  if (std::abs(up) < 0.7) flat.z() = std::atan2(mount(1, 2), mount(0, 2));
  const bool is_mirrored = may_be_mirrored && up < -0.7;
  if (const auto joint = joints.find(&topic); joint != joints.end()) {
    joint->second.mount = flat;
    joint->second.is_mirrored = is_mirrored;
  }
  suggest(key::sensor::offset, flat.x());
  suggest(key::sensor::offset_left, flat.y());
  suggest(key::sensor::yaw, flat.z());
  if (is_mirrored) reader.suggest_for_sensor(key::sensor::mirrored, value_text(true));
  const auto rounded = [](double value) { return format_number(std::round(value * 1000) / 1000 + 0.0); };
  if (!flat.isZero(1e-9) || is_mirrored)
    ledger.assumed("By the bag's transforms the sensor of " + topic.name + " sits " + rounded(flat.x()) +
                   " m ahead and " + rounded(flat.y()) + " m left of " + base + ", turned by " +
                   rounded(degrees(flat.z())) + "°" + (is_mirrored ? " and upside down." : "."));
  return flat;
}

}  // namespace slamscope::bags
