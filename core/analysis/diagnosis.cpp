#include "core/analysis/diagnosis.h"

#include <array>
#include <unordered_map>

#include "core/analysis/statistics.h"
#include "core/geometry/chi_square.h"
#include "core/parameters/text.h"
#include "core/run/stepper.h"

namespace slamscope {
namespace {

// One run's NEES is correlated over hundreds of frames, so its mean strays far from 1 even when the filter is
// right. Innovations are nearly independent, and allow a tighter band.
constexpr Interval fair_nees{0.25, 2.5};
constexpr Interval fair_nis{0.6, 1.5};
constexpr double fair_correlation = 0.25;
constexpr int least_samples = 20;

struct InnovationFigures {
  int count = 0;
  std::array<Moments, 3> squares;  ///< of each whitened component
  std::optional<double> correlation;
  int pairs = 0;
  int discarded = 0;
};

InnovationFigures innovation_figures(const Run& run) {
  InnovationFigures figures;
  std::unordered_map<int, Eigen::Vector3f> previous;  // by landmark
  double product = 0;
  double energy = 0;
  for (const Decision& decision : run.decisions) {
    figures.discarded += decision.outcome == Outcome::discarded && !std::isnan(decision.nis) ? 1 : 0;
    if (decision.outcome != Outcome::matched) continue;
    ++figures.count;
    const Vector3 now = decision.whitened.cast<double>();
    for (int i = 0; i < run.reading_size; ++i) figures.squares[i].add(now[i] * now[i]);
    const auto [entry, first] = previous.try_emplace(decision.landmark, decision.whitened);
    if (first) continue;
    const Vector3 before = entry->second.cast<double>();
    product += now.dot(before);
    energy += (now.squaredNorm() + before.squaredNorm()) / 2;
    entry->second = decision.whitened;
    ++figures.pairs;
  }
  if (figures.pairs >= least_samples && energy > 0) figures.correlation = product / energy;
  return figures;
}

bool rejects_most_fixes(const Run& run) {
  int surplus = 0;
  for (const FrameRecord& record : run.frames)
    surplus += record.events.gps_rejected ? 1 : record.events.gps_used ? -1 : 0;
  return surplus > 2;
}

struct PoseFigures {
  Moments nees;
  Moments forward;  ///< squared error over variance, along the robot's own axes
  Moments sideways;
  Moments heading;
};

PoseFigures pose_figures(const Run& run) {
  PoseFigures figures;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const FrameRecord& record = run.frames[i];
    if (!std::isfinite(record.nees)) continue;
    const Vector3 error = pose_difference(record.pose, *run.log().frames[i].truth);
    const auto ratio = [&](const Vector3& axis) {
      return std::pow(axis.dot(error), 2) / axis.dot(record.covariance * axis);
    };
    const Point ahead = direction(record.pose.z());
    figures.nees.add(record.nees / 3);
    figures.forward.add(ratio({ahead.x(), ahead.y(), 0}));
    figures.sideways.add(ratio({-ahead.y(), ahead.x(), 0}));
    figures.heading.add(ratio(Vector3::UnitZ()));
  }
  return figures;
}

std::string against_expected(const char* figure, double ratio, int degrees_of_freedom) {
  return std::string("mean ") + figure + " is " + format_number(ratio * degrees_of_freedom, 3) + " where " +
         std::to_string(degrees_of_freedom) + " is right";
}

/// The reading's component that strays furthest in the verdict's direction.
std::string worst_component(const Run& run, const InnovationFigures& innovations, bool largest) {
  const auto* const first = innovations.squares.begin();
  const auto* const worst =
      std::max_element(first, first + run.reading_size, [&](const Moments& a, const Moments& b) {
        return largest ? a.mean() < b.mean() : a.mean() > b.mean();
      });
  return run.checkpoints.front().stepper->setup().parts.sensor->reading_quantities()[worst - first].name;
}

std::string cause_of_overconfidence(const Run& run, const PoseFigures& pose,
                                    const InnovationFigures& innovations, bool nis_is_high, bool correlated) {
  const Parameters& p = run.parameters();
  if (!p.is("filter.mistake", "none")) return "A known mistake is switched on.";
  const double others = std::max(pose.forward.mean().value_or(0), pose.heading.mean().value_or(0));
  if (pose.sideways.mean() > std::max(fair_nees.high, 2 * others)) {
    return "The excess is mostly sideways: the motion model allows too little slip, so raise σ slip "
           "(motion.sigma_lateral).";
  }
  if (nis_is_high && correlated) {
    return "The filter follows its sightings too slowly, so the motion noise is probably too small, or a "
           "bias or slip is not modelled.";
  }
  if (nis_is_high)
    return "The sensor noise is probably too small, most of all in " +
           worst_component(run, innovations, true) + ".";
  if (correlated) {
    return "The sensor's errors are probably correlated in time, so each sighting tells less than the filter "
           "thinks. Larger sensor sigmas than the innovations suggest make up for that.";
  }
  if (innovations.discarded > innovations.count / 4) {
    return "Many sightings fall outside the gate, so the filter may be lost; raise the sigmas or widen the "
           "gate.";
  }
  if (innovations.count == 0) return "The motion noise is too small, or the odometry has a bias.";
  if (p.is("filter.task", "slam") && !p.is("filter.kind", "invariant") && !p.is("filter.kind", "fej")) {
    return "The innovations fit, so the map as a whole has drifted: by chance in this one run, or through "
           "linearization, which the invariant filter or FEJ would cure.";
  }
  return "The innovations fit, so look for a bias, a wrong match or a wrong start pose.";
}

}  // namespace

std::string_view describe(Verdict verdict) {
  switch (verdict) {
    case Verdict::consistent:
      return "consistent";
    case Verdict::overconfident:
      return "overconfident";
    case Verdict::cautious:
      return "too cautious";
    case Verdict::unknown:
      break;
  }
  return "no verdict";
}

Diagnosis diagnose(const Run& run, bool use_truth) {
  const InnovationFigures innovations = innovation_figures(run);
  const PoseFigures pose = use_truth ? pose_figures(run) : PoseFigures{};
  Diagnosis diagnosis;
  diagnosis.autocorrelation = innovations.correlation;
  if (pose.nees.count() >= least_samples) diagnosis.nees_ratio = pose.nees.mean();
  Interval nis_band = fair_nis;
  if (innovations.count >= least_samples) {
    double sum = 0;
    for (int i = 0; i < run.reading_size; ++i) sum += *innovations.squares[i].mean();
    diagnosis.nis_ratio = sum / run.reading_size;
    const Interval chance = chi_square_band(1, innovations.count * run.reading_size, 0.99);
    nis_band = {std::min(fair_nis.low, chance.low), std::max(fair_nis.high, chance.high)};
  }
  if (rejects_most_fixes(run)) {
    diagnosis.verdict = Verdict::overconfident;
    diagnosis.explanation =
        "Most GPS fixes fall outside the gate. Check the start pose, or raise its sigmas, the motion noise "
        "or gps.sigma.";
    return diagnosis;
  }
  if (!diagnosis.nees_ratio && !diagnosis.nis_ratio) {
    diagnosis.explanation = "There are too few matched sightings and true poses to judge by.";
    return diagnosis;
  }

  const bool correlated =
      innovations.correlation > std::max(fair_correlation, 3 / std::sqrt(innovations.pairs + 1.0));
  const bool nis_is_high = diagnosis.nis_ratio > nis_band.high;
  const bool nis_is_low = diagnosis.nis_ratio && *diagnosis.nis_ratio < nis_band.low;
  std::vector<std::string> findings;
  if (diagnosis.nees_ratio) findings.push_back(against_expected("NEES", *diagnosis.nees_ratio, 3));
  if (diagnosis.nis_ratio)
    findings.push_back(against_expected("NIS", *diagnosis.nis_ratio, run.reading_size));
  if (correlated)
    findings.push_back("successive innovations are correlated (" +
                       format_number(*innovations.correlation, 2) + ")");

  // The truth, where there is any, outranks what the innovations hint at.
  const bool nees_is_fair = diagnosis.nees_ratio && fair_nees.contains(*diagnosis.nees_ratio);
  std::string cause;
  if (diagnosis.nees_ratio > fair_nees.high || nis_is_high ||
      (!diagnosis.nees_ratio && correlated && !nis_is_low)) {
    diagnosis.verdict = Verdict::overconfident;
    cause = cause_of_overconfidence(run, pose, innovations, nis_is_high, correlated);
  } else if (nis_is_low && !(nees_is_fair && correlated)) {
    diagnosis.verdict = Verdict::cautious;
    cause = correlated ? "The sensor sigmas are wider than the innovations, which may be right: the sensor's "
                         "errors seem correlated in time."
                       : "The noise is set too high, most of all in " +
                             worst_component(run, innovations, false) + ".";
  } else if (diagnosis.nees_ratio && !nees_is_fair) {
    diagnosis.verdict = Verdict::cautious;
    cause = "The motion noise or the start's sigmas are probably too large, or this run was a lucky one.";
  } else {
    diagnosis.verdict = Verdict::consistent;
    cause = correlated ? "The pose is as good as the filter believes; wide sensor sigmas make up for errors "
                         "that are correlated in time."
                       : "The errors are about as large as the filter believes.";
  }
  diagnosis.explanation = "The " + join(findings, "; ") + ". " + cause;
  return diagnosis;
}

}  // namespace slamscope
