#include "core/experiment/prior_map.h"

#include <algorithm>
#include <set>

#include "core/experiment/setup.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {

std::vector<LandmarkEstimate> prior_map(const Parameters& parameters, LandmarkKind kind) {
  std::vector<LandmarkEstimate> landmarks;
  if (!parameters[key::map::use_prior] || kind == LandmarkKind::keyframe) return landmarks;
  const int size = landmark_size(kind);
  const std::size_t least = 1 + 2 * size;
  const std::size_t most = least + (kind == LandmarkKind::wall ? 4 : 0);
  std::set<double> ids;
  for (const auto& row : parse_rows(key::map::prior, parameters[key::map::prior], least, most)) {
    const auto refuse = [&](const std::string& cause) {
      return InputError("map.prior, entry " + std::to_string(landmarks.size() + 1) + ": " + cause);
    };
    if (row[0] < 0 || row[0] > 1e9 || row[0] != std::floor(row[0]))
      throw refuse("the id must be a whole number from 0");
    if (!ids.insert(row[0]).second) throw refuse("the id " + format_number(row[0]) + " is used twice");
    if (row.size() != least && row.size() != most) throw refuse("a wall's ends are four numbers");
    if (std::any_of(row.begin(), row.end(), [](double value) { return std::abs(value) > 1e9; })) {
      throw refuse("a value is beyond ±1e9");
    }
    LandmarkEstimate landmark;
    landmark.kind = kind;
    landmark.id = landmark.true_id = static_cast<int>(row[0]);
    for (int i = 0; i < size; ++i) {
      const double sigma = row[1 + size + i];
      if (sigma < 0) throw refuse("a sigma is negative");
      landmark.value[i] = row[1 + i];
      landmark.covariance(i, i) = sigma * sigma;
    }
    if (row.size() > least) landmark.extent = Segment{{row[5], row[6]}, {row[7], row[8]}};
    landmarks.push_back(landmark);
  }
  if (landmarks.size() > static_cast<std::size_t>(parameters[key::map::max_landmarks])) {
    throw InputError(
        "the prior map holds more landmarks than the limit; shorten it, or raise the limit (map.prior, "
        "map.max_landmarks)");
  }
  return landmarks;
}

std::vector<LandmarkEstimate> prior_map(const Setup& setup) {
  std::vector<LandmarkEstimate> landmarks;
  for (int i = 0; i < setup.sensor_count(); ++i) {
    const SensorSetup& sensor = setup.sensor(i);
    if (!sensor.enabled) continue;
    const auto earlier = std::ssize(landmarks);
    for (const LandmarkEstimate& landmark : prior_map(sensor.parameters, sensor.landmark_kind)) {
      if (std::ranges::count(std::span(landmarks).first(earlier), landmark.id, &LandmarkEstimate::id) > 0)
        throw InputError("the prior maps of two streams both use the id " + std::to_string(landmark.id));
      landmarks.push_back(landmark);
    }
  }
  return landmarks;
}

}  // namespace slamscope
