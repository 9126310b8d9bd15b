#include "core/experiment/survey/feature_survey.h"

#include <algorithm>
#include <map>

#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/scans/pillar_finder.h"
#include "core/scans/wall_growing.h"

namespace slamscope::features {
namespace {

using PreparedPairs = std::vector<std::pair<Scan, Scan>>;

constexpr std::size_t fewest_wall_points = 8;
constexpr View whole_view{1e6, 2 * pi};

std::string setting_text(double value) { return format_number(value, 2); }

Parameters parameters_with(const Assignments& settings) {
  Parameters parameters;
  parameters.apply(settings);
  return parameters;
}

/// From the second differences of ranges on smooth surfaces, by their median in each metre of range.
WallScatter measure_range_noise(const PreparedPairs& scans) {
  constexpr std::size_t fewest_in_band = 50;
  std::map<int, std::vector<double>> bends;
  for (const auto& pair : scans) {
    const Returns hits = whole_view.returns(pair.first);
    for (std::size_t i = 2; i < hits.size(); ++i) {
      const double arc = hits[i - 1].range * (hits[i].ray - hits[i - 2].ray).norm();
      if (hits[i].beam - hits[i - 2].beam != 2 || std::abs(hits[i].range - hits[i - 2].range) > arc + 0.2)
        continue;
      bends[static_cast<int>(hits[i - 1].range)].push_back(
          std::abs(hits[i - 2].range - 2 * hits[i - 1].range + hits[i].range) / std::sqrt(6.0));
    }
  }
  WallScatter scatter{.roughness = Parameters()[key::walls::roughness]};
  std::vector<double> growths;
  for (const auto& [metres, values] : bends) {
    if (values.size() < fewest_in_band) continue;
    const double sigma = upper_median(values).value_or(0) / 0.6745;
    if (scatter.sigma == 0) scatter.sigma = std::clamp(sigma, 0.003, 1.0);
    // Close by, a small difference would pass for steep growth.
    if (metres >= 2)
      growths.push_back(std::sqrt(std::max(0.0, sigma * sigma - scatter.sigma * scatter.sigma)) /
                        std::pow(metres + 0.5, 2));
  }
  if (scatter.sigma == 0) scatter.sigma = 0.01;
  scatter.growth = std::min(upper_median(growths).value_or(0), 0.1);
  return scatter;
}

/// The longer a line, the less likely it is furniture; but a scan needs a few. The bar is set to leave five
/// in an all-round view, and fewer in a narrower one.
double shortest_wall(const PreparedPairs& scans, const WallScatter& scatter, double view) {
  const double bridge = Parameters()[key::walls::bridge];
  std::vector<double> lengths;
  for (const auto& pair : scans) {
    for (const GrownWall& wall : grow_walls(whole_view.returns(pair.first), scatter, bridge).walls)
      if (wall.points.size() >= fewest_wall_points) lengths.push_back(wall.in_sight);
  }
  std::ranges::sort(lengths, std::greater());
  const auto wanted = static_cast<std::size_t>((2 + 3 * view / (2 * pi)) * static_cast<double>(scans.size()));
  return std::clamp(wanted < lengths.size() ? lengths[wanted] : 0, 0.3, 1.0);
}

void survey_walls(const PreparedPairs& scans, const WallScatter& scatter, double view,
                  FeatureSurvey& survey) {
  survey.wall_settings = {assign(key::walls::method, WallMethod::grow),
                          {key::walls::sigma, setting_text(scatter.sigma)},
                          {key::walls::sigma_growth, setting_text(scatter.growth)},
                          {key::walls::min_length, setting_text(shortest_wall(scans, scatter, view))},
                          {key::walls::min_points, std::to_string(fewest_wall_points)}};
  // In this much noise a wall's own shape is lost, and only a test of all its points at once finds a corner.
  constexpr double coarse_sigma = 0.05;  // [m]
  if (scatter.sigma > coarse_sigma) survey.wall_settings.clear();
  const auto finder = make_front_end(
      parameters_with(overlay(survey.wall_settings, {assign(key::sensor::kind, SightingKind::wall)})));
  for (const auto& pair : scans) {
    survey.walls += static_cast<double>(
                        std::ranges::count(finder->analyse(pair.first).segments, true, &ScanSegment::kept)) /
                    static_cast<double>(scans.size());
  }
}

/// The trunks of each first scan that the second shows at the same place. Corners and legs come and go.
std::vector<ScanSegment> lasting_trunks(const FrontEnd& finder, const PreparedPairs& scans,
                                        const std::vector<Pose>& steps) {
  const auto centre = [](const ScanSegment& trunk) -> Point {
    return trunk.sighting->value[0] * direction(trunk.sighting->value[1]);
  };
  std::vector<ScanSegment> persistent;
  for (std::size_t k = 0; k < scans.size(); ++k) {
    const ScanAnalysis later = finder.analyse(scans[k].second);
    for (const ScanSegment& trunk : finder.analyse(scans[k].first).segments) {
      const auto is_same = [&](const ScanSegment& other) {
        return other.kept && (to_world(steps[k], centre(other)) - centre(trunk)).norm() <
                                 0.05 + 0.03 * centre(trunk).norm();
      };
      if (trunk.kept && std::ranges::any_of(later.segments, is_same)) persistent.push_back(trunk);
    }
  }
  return persistent;
}

void survey_pillars(const PreparedPairs& scans, const std::vector<Pose>& steps, const WallScatter& scatter,
                    double beam_spacing, FeatureSurvey& survey) {
  const double sigma = std::max(0.01, std::hypot(scatter.sigma, 4 * scatter.growth));  // at 2 m
  Assignments& settings = survey.pillar_settings;
  // A wall that runs out of range leaves a stump.
  double reach = 0.1;
  for (const auto& pair : scans) {
    for (const float range : pair.first.ranges) reach = std::fmax(reach, range);
  }
  settings = {assign(key::trees::pillars, true),
              {key::trees::max_range, format_number(std::min(reach, 75.0), 3)},
              {key::trees::jump, setting_text(0.1 + 6 * sigma)},
              assign(key::trees::min_beams, 3),
              assign(key::trees::clearance, 0),
              {key::trees::sigma, setting_text(sigma)},
              {key::trees::roughness, setting_text(0.05 + 4 * sigma)}};
  std::vector<double> diameters;
  std::vector<double> ranges;
  for (const ScanSegment& pillar : lasting_trunks(PillarFinder(parameters_with(settings)), scans, steps)) {
    diameters.push_back(pillar.diameter);
    ranges.push_back(pillar.sighting->value[0]);
  }
  survey.pillars = static_cast<double>(diameters.size()) / static_cast<double>(scans.size());
  if (diameters.empty()) return;
  constexpr double thickest_leg = 0.15;  // [m]
  survey.stout_pillars =
      static_cast<double>(std::ranges::count_if(diameters, [](double d) { return d > thickest_leg; })) /
      static_cast<double>(scans.size());
  survey.pillar_diameter = upper_median(diameters).value_or(0);
  settings[key::trees::min_diameter] = setting_text(0.6 * quantile(diameters, 0.1).value_or(0));
  settings[key::trees::max_diameter] = setting_text(1.4 * quantile(diameters, 0.9).value_or(0));
  // Each edge is known to within a beam, and the centre lies a guessed radius behind the surface.
  const double range = upper_median(ranges).value_or(0);
  const double across = std::hypot(range * beam_spacing / 2, 2 * sigma);
  settings[key::sensor::sigma_range] =
      setting_text(std::hypot(across, 2 * sigma, survey.pillar_diameter / 20));
  settings[key::sensor::sigma_bearing] = setting_text(std::min(across / range, 0.5));
}

}  // namespace

FeatureSurvey survey_features(const ScanSample& sample, const MotionSurvey& motion) {
  PreparedPairs scans;
  for (const ScanPair& pair : sample.pairs)
    scans.emplace_back(motion.prepared(sample, pair.first), motion.prepared(sample, pair.second));
  const WallScatter scatter = measure_range_noise(scans);
  FeatureSurvey survey;
  survey_walls(scans, scatter, sample.view, survey);
  survey_pillars(scans, motion.steps, scatter, sample.beam_spacing, survey);
  survey.trunks = static_cast<double>(lasting_trunks(TreeFinder(Parameters()), scans, motion.steps).size()) /
                  static_cast<double>(scans.size());
  return survey;
}

}  // namespace slamscope::features
