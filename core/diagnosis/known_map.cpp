#include "core/diagnosis/known_map.h"

#include "core/diagnosis/gross_search.h"
#include "core/diagnosis/map_match.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/text.h"
#include "core/tuning/likelihood.h"

namespace slamscope::faults {
namespace {

Finding report_swaps(const Inquiry& inquiry, const Run& built, const Similarity& similarity,
                     const std::vector<std::pair<int, int>>& swaps) {
  std::vector<std::vector<double>> rows =
      parse_rows(key::map::swap_ids, inquiry.now[key::map::swap_ids], 2, 2);
  std::vector<std::string> pairs;
  Evidence evidence{"landmark id", "distance from its place on the map [m]", {}, {}};
  std::vector<TrueLandmark> map = built.log().landmarks;
  const auto distances = [&] {
    std::vector<Point> points;
    for (const TrueLandmark& given : map) {
      if (const LandmarkEstimate* seen = built.last.find(given.id))
        points.emplace_back(given.id, (similarity(seen->value) - given.value).head<2>().norm());
    }
    return points;
  };
  evidence.before = distances();
  double sightings = 0;
  for (const auto& [a, b] : swaps) {
    rows.push_back({static_cast<double>(a), static_cast<double>(b)});
    pairs.push_back(built.log().names.of(a) + " and " + built.log().names.of(b));
    for (TrueLandmark& given : map) given.id = given.id == a ? b : given.id == b ? a : given.id;
    for (const int id : {a, b})
      sightings += built.last.find(id) == nullptr ? 0 : built.last.find(id)->sightings;
  }
  evidence.after = distances();
  const auto worst = [](const std::vector<Point>& points) {
    double largest = 0;
    for (const Point& point : points) largest = std::max(largest, point.y());
    return format_number(largest, 2) + " m";
  };
  const std::string change = worst(evidence.before) + " to " + worst(evidence.after);
  return {.cause = "swapped_ids",
          .title = "Ids are swapped in the map",
          .text = "Landmarks " + join(pairs, "; ") +
                  " are swapped in the map: each is seen where the map has the other. Check their entries, "
                  "or their labels. "
                  "Swapped back, the worst distance from the map falls from " +
                  change + ".",
          .fix = {{key::map::swap_ids, format_rows(rows)}},
          .gain = 20 * sightings,
          .evidence = std::move(evidence)};
}

/// The account of the robot in which the built map is the given one.
Parameters carried_over(const Inquiry& inquiry, const Similarity& similarity) {
  Parameters p = inquiry.now;
  const Pose start = similarity({p[key::start::x], p[key::start::y], p[key::start::theta]});
  if (start.cwiseAbs().maxCoeff() < 1e9) p.apply(fit::start_at(start, 0, 0));
  if (similarity.mirrored) p.apply(mirror_twin(p));
  if (inquiry.uses_compass()) {
    // A compass reads the same in both frames: scale · (heading + offset).
    const double side = similarity.mirrored ? -1 : 1;
    p.set(key::compass::scale, side * p[key::compass::scale]);
    p.set(key::compass::offset, wrap(side * p[key::compass::offset] - similarity.motion.z()));
  }
  for (const auto name : {key::sensor::range_scale, key::motion::distance_scale})
    fit::Unknown{name, true}.move(p, -std::log(similarity.scale));
  return p;
}

}  // namespace

bool hold_back_the_map(Inquiry& inquiry) {
  const LogTraits& traits = inquiry.experiment.traits;
  const bool has_prior = inquiry.now[key::map::use_prior] && !inquiry.now[key::map::prior].empty();
  if (!traits.has_map || !traits.has_sightings || has_prior ||
      inquiry.now[key::filter::task] == Task::mapping)
    return false;
  const SightingKind kind = table::sighted(inquiry.now);
  const bool builds_well = kind == SightingKind::range_bearing || kind == SightingKind::tag;
  if (kind != SightingKind::wall)
    inquiry.now.set(key::filter::task, builds_well ? Task::slam : Task::localization);
  return builds_well;
}

void bring_in_the_map(Inquiry& inquiry, FaultReport& report, const Progress& progress) {
  const bool by_id = inquiry.now[key::association::method] == AssociationMethod::known;
  const auto built =
      inquiry.excerpt(by_id ? fit::Length::lengthy : fit::Length::brief, progress).run(inquiry.now);
  if (!built) return;
  const Parameters blind = inquiry.now;
  if (const auto similarity = match_maps(built->last.landmarks, built->log().landmarks, by_id)) {
    if (const auto swaps = swapped_ids(built->last.landmarks, built->log().landmarks, *similarity);
        by_id && !swaps.empty()) {
      report.findings.push_back(report_swaps(inquiry, *built, *similarity, swaps));
      inquiry.now.apply(report.findings.back().fix);
    }
    inquiry.now = carried_over(inquiry, *similarity);
  } else {
    for (const auto name : {key::start::x, key::start::y, key::start::theta})
      inquiry.now.set(name, inquiry.stated.text(name));
  }

  inquiry.now.set(key::filter::task, Task::localization);
  const fit::Trials trials = inquiry.excerpt(fit::Length::brief, progress);
  const fit::Likelihood blind_fit(*built);
  const auto map_fits = [&] {
    constexpr double allowed_loss = 1.5;  // a map that fits leaves the sigmas about as they were
    const auto located = trials.run(inquiry.now);
    if (!located) return false;
    const fit::Likelihood on_the_map(*located);
    return blind_fit.share_used() == 0 ||
           (on_the_map.share_used() > 0.4 &&
            on_the_map.cost_of_the_used() < blind_fit.cost_of_the_used() + allowed_loss);
  };
  const Parameters carried = inquiry.now;
  inquiry.noise.survey(trials, inquiry.now);
  if (map_fits()) return;
  inquiry.now = carried;
  if (map_fits()) return;
  const std::string swaps = inquiry.now[key::map::swap_ids];
  inquiry.now = blind;
  inquiry.now.set(key::map::swap_ids, swaps);
  report.limits.emplace_back(
      "The landmarks that the robot saw do not match the log's map, so the map was not used. Is it the map "
      "of this place?");
}

}  // namespace slamscope::faults
