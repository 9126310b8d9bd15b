#include "core/checking/stages/landmark_slots.h"

#include <algorithm>

#include "core/checking/stages/given_values.h"
#include "core/math/angle.h"

namespace slamscope::checking::stages {
namespace {

double landmark_distance(LandmarkKind kind, const Vector3& a, const Vector3& b) {
  if (kind != LandmarkKind::wall) return (a - b).head<2>().norm();
  return std::min(std::hypot(a[0] - b[0], wrap(a[1] - b[1])),
                  std::hypot(a[0] + b[0], wrap(a[1] - b[1] + pi)));
}

template <typename Key>
int row_in(const std::map<Key, int>& rows, Key key) {
  const auto found = rows.find(key);
  return found == rows.end() ? -1 : found->second;
}

}  // namespace

std::vector<std::pair<double, int>> labels_in(const Recording& recording, std::size_t record) {
  std::vector<std::pair<double, int>> labels;
  const auto given = recording.record(record).find(traces::Field::landmarks);
  for (int i = 0; given && i < given->size(); ++i) {
    if (std::abs(given->data()[i]) < 1e9 && !has_zero_rows(recording, record, i))
      labels.emplace_back(given->data()[i], i);
  }
  return labels;
}

bool is_vague(const Gaussian& state, int row, int block) {
  constexpr double least_variance = 10;  // [m²]; far more than any sensor leaves
  for (int i = row; i < row + block; ++i) {
    if (!(state.P(i, i) >= least_variance) || (state.P.col(i).array() != 0).count() > 1) return false;
  }
  return true;
}

LandmarkSlots::LandmarkSlots(const Recording& recording)
    : recording_(recording), goes_by_ids_(recording.log().has_ids) {
  if (!recording.maps()) return;
  take_start();
  for (std::size_t record = 0; record < recording.size(); ++record) {
    if (!unnamed_.empty()) name_first_landmarks(record);
    if (record > 0 && recording.record(record).call() != traces::Call::predicted) take(record);
  }
  std::ranges::stable_sort(births_, {}, &Birth::record);
}

/// A block that waits for its landmark holds zeros, or the same as another.
void LandmarkSlots::take_start() {
  const StateLayout& layout = recording_.layout();
  Eigen::VectorXd x;
  layout.read_mean(recording_.record(0), x);
  for (int row = 3; row < x.size(); row += layout.block) {
    const Vector3 value = layout.landmark(x, row);
    bool is_blank = value.isZero(0);
    for (int other = 3; other < x.size(); other += layout.block)
      is_blank |= other != row && layout.landmark(x, other) == value;
    slots_.push_back({is_blank ? std::nullopt : std::optional<std::size_t>(0)});
    if (!is_blank) unnamed_.push_back(row);
  }
}

/// They come from the first sightings, or from a map that the filter was given.
void LandmarkSlots::name_first_landmarks(std::size_t record) {
  if (record > 0 && record != recording_.step(record).first_record) return;
  const TraceStep& step = recording_.step(record);
  std::vector<const Reading*> readings;
  for (const Reading& reading : recording_.log().readings(record == 0 ? 0 : step.first_frame,
                                                          std::max<std::size_t>(step.end_frame, 1))) {
    if (record == 0 || (recording_.log().has_ids && row_of_id(reading.sighting.id) < 0))
      readings.push_back(&reading);
  }
  Eigen::VectorXd x;
  recording_.layout().read_mean(recording_.record(record), x);
  if (x.size() <= unnamed_.back()) return;
  constexpr double farthest = 2;  // [m]
  const std::vector<const Reading*> paired = pair_up(unnamed_, readings, x.head<3>(), x, farthest);
  std::vector<int> rest;
  for (std::size_t i = 0; i < paired.size(); ++i) {
    paired[i] != nullptr ? name(unnamed_[i], paired[i]) : rest.push_back(unnamed_[i]);
    if (record == 0 && paired[i] != nullptr) births_.push_back({0, unnamed_[i], paired[i]});
  }
  unnamed_ = std::move(rest);
}

std::vector<const Reading*> LandmarkSlots::readings_to_place(std::size_t record) const {
  const std::span<const Reading> all = recording_.readings(record);
  const std::optional<int> offset = recording_.timeline().id_offset;
  const auto labels = labels_in(recording_, record);
  const bool is_added = recording_.record(record).call() == traces::Call::added;
  std::vector<const Reading*> readings;
  for (const auto& [label, place] : labels) {
    const auto found = std::ranges::find_if(all, [&, id = label, at = place](const Reading& reading) {
      return offset ? reading.sighting.id == id + *offset : reading.given_place == at;
    });
    if (found != all.end() && (is_added || row_of_id(found->sighting.id) < 0)) readings.push_back(&*found);
  }
  if (!readings.empty() || (!labels.empty() && offset && !is_added)) return readings;
  for (const Reading& reading : all) {
    if (!goes_by_ids_ || row_of_id(reading.sighting.id) < 0 || (is_added && !offset))
      readings.push_back(&reading);
  }
  return readings;
}

void LandmarkSlots::take(std::size_t record) {
  const StateLayout& layout = recording_.layout();
  const traces::Record& now = recording_.record(record);
  const traces::Record& earlier = recording_.record(record - 1);
  if (now.size() < earlier.size()) goes_by_ids_ = false;
  slots_.resize(slot_of(layout.size_of(now)));
  std::vector<int> rows;
  for (int row = 3; row < layout.size_of(now); row += layout.block) {
    const int at = std::min(layout.place(row), layout.place(row + 1));
    const auto is_changed = [&](int i) { return !std::isnan(now.x()[i]) && now.x()[i] != earlier.x()[i]; };
    if (at >= earlier.size() || (!slots_[slot_of(row)].placed_in && (is_changed(at) || is_changed(at + 1))))
      rows.push_back(row);
  }
  if (rows.empty()) return;

  Eigen::VectorXd x;
  layout.read_mean(earlier, x);
  const Pose pose = x.head<3>();
  layout.read_mean(now, x);
  const bool is_added = now.call() == traces::Call::added;
  const auto labels = labels_in(recording_, record);
  const bool is_listed =
      is_added && labels.size() == rows.size() && (rows.size() == 1 || now.size() > earlier.size());
  std::vector<const Reading*> paired = readings_to_place(record);
  if (!is_listed || paired.size() != rows.size() || !recording_.timeline().id_offset)
    paired = pair_up(rows, paired, pose, x, std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (paired[i] == nullptr && !is_added && now.size() == earlier.size()) continue;  // a stray change
    slots_[slot_of(rows[i])] = {record};
    name(rows[i], paired[i]);
    births_.push_back({record, rows[i], paired[i]});
    if (is_listed) row_of_label_[labels[i].first] = rows[i];
  }
}

std::vector<const Reading*> LandmarkSlots::pair_up(const std::vector<int>& rows,
                                                   std::vector<const Reading*> readings, const Pose& pose,
                                                   const Eigen::VectorXd& x, double farthest) const {
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  for (std::size_t j = 0; j < readings.size(); ++j) {
    const Vector3 placed = recording_.log().sensor->place(pose, readings[j]->measured).value;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double distance =
          landmark_distance(recording_.log().kind, placed, recording_.layout().landmark(x, rows[i]));
      if (distance < farthest) pairs.emplace_back(distance, i, j);
    }
  }
  std::ranges::sort(pairs);
  std::vector<const Reading*> paired(rows.size());
  for (const auto& [distance, i, j] : pairs) {
    if (paired[i] == nullptr) paired[i] = std::exchange(readings[j], nullptr);
  }
  return paired;
}

void LandmarkSlots::name(int row, const Reading* reading) {
  if (reading == nullptr || reading->sighting.id < 0) return;
  slots_[slot_of(row)].id = reading->sighting.id;
  if (!row_of_id_.emplace(reading->sighting.id, row).second) goes_by_ids_ = false;
}

std::span<const Birth> LandmarkSlots::births_in(std::size_t record) const {
  return {std::ranges::lower_bound(births_, record, {}, &Birth::record),
          std::ranges::upper_bound(births_, record, {}, &Birth::record)};
}

bool LandmarkSlots::is_placed(int row, std::size_t record) const {
  if (row < 3 || row >= recording_.layout().size_of(recording_.record(record))) return false;
  // Only the last state's blocks are known, where landmarks come and go.
  if (slot_of(row) >= slots_.size() || recording_.record(0).size() <= recording_.layout().place(row))
    return true;
  return slots_[slot_of(row)].placed_in.value_or(record + 1) <= record;
}

int LandmarkSlots::id_of(int row) const {
  return slot_of(row) < slots_.size() ? slots_[slot_of(row)].id : no_id;
}
int LandmarkSlots::row_of_id(int id) const { return row_in(row_of_id_, id); }
int LandmarkSlots::row_of_label(double label) const { return row_in(row_of_label_, label); }

}  // namespace slamscope::checking::stages
