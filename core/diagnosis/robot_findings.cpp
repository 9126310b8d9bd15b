#include "core/diagnosis/robot_findings.h"

#include "core/diagnosis/gross_search.h"
#include "core/diagnosis/wording.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/run/stepper.h"
#include "core/tuning/correlation.h"

namespace slamscope::faults {
namespace {

Assignments as_stated(const Inquiry& inquiry, const Assignments& fix) {
  Assignments undo;
  for (const auto& entry : fix) undo[entry.first] = inquiry.stated.text(entry.first);
  return undo;
}

/// Adds the twin as an alternative, if it reads as well. Only a robot with nothing outside it to go by has
/// one.
void offer_twin(Finding& finding, const Inquiry& inquiry, const fit::Trials& frozen, const Assignments& twin,
                const char* cause, const std::string& name) {
  constexpr double tie = 10;
  if (inquiry.has_a_ruler() || !inquiry.applies(key::sensor::yaw)) return;
  if (compare(frozen, inquiry.now, twin, Against::time).gain > tie) return;
  const std::optional<double> number = parse_number(twin.at(name));
  finding.alternatives.push_back({cause, {{name, number ? format_number(*number, 4) : twin.at(name)}}});
}

void offer_twins(Finding& finding, const Inquiry& inquiry, const fit::Trials& frozen) {
  const Parameters& p = inquiry.now;
  if (finding.cause == "mirrored_bearing")
    offer_twin(finding, inquiry, frozen, mirror_twin(p), "turn_scale", key::motion::turn_scale);
  if (finding.cause == "turn_scale" && p[key::motion::turn_scale] < 0)
    offer_twin(finding, inquiry, frozen, mirror_twin(p), "mirrored_bearing", key::sensor::mirrored);
  if (finding.cause == "sensor_yaw" && std::abs(p[key::sensor::yaw]) > radians(160))
    offer_twin(finding, inquiry, frozen, backwards_twin(p), "distance_scale", key::motion::distance_scale);
  if (finding.cause == "distance_scale" && p[key::motion::distance_scale] < 0)
    offer_twin(finding, inquiry, frozen, backwards_twin(p), "sensor_yaw", key::sensor::yaw);
}

/// False if the fix does not pay.
bool complete(Finding& finding, const Inquiry& inquiry, const fit::Trials& frozen, Against against) {
  Comparison compared = compare(frozen, inquiry.now, as_stated(inquiry, finding.fix), against);
  finding.gain = compared.gain;
  finding.evidence = std::move(compared.evidence);
  offer_twins(finding, inquiry, frozen);
  finding.sure = finding.sure && finding.alternatives.empty();
  put_into_words(finding, compared.words);
  return compared.pays_in_both_halves;
}

/// The likeliest start, and its covariance, from a guess nearby.
Matrix3 fit_start(const fit::Trials& frozen, Parameters& parameters) {
  const std::vector<fit::Unknown> unknowns = {{key::start::x}, {key::start::y}, {key::start::theta}};
  Eigen::MatrixXd curvature;
  for (int i = 0; i < 4; ++i) {
    const fit::Quadratic cost = sensitivity(frozen, parameters, unknowns).sum();
    curvature = cost.curvature + 1e-4 * Eigen::MatrixXd::Identity(3, 3);
    const Eigen::VectorXd step = -fit::solve(curvature, cost.slope);
    for (int j = 0; j < 3; ++j) unknowns[j].move(parameters, step[j]);
  }
  return fit::solve(curvature, Eigen::MatrixXd::Identity(3, 3));
}

Pose start_in(const Parameters& p) { return {p[key::start::x], p[key::start::y], p[key::start::theta]}; }

}  // namespace

void report_robot_faults(Inquiry& inquiry, const FineResult& fine, const fit::Trials& trials,
                         FaultReport& report) {
  const fit::Trials frozen = trials.frozen(inquiry.now);
  for (const auto& [name, cause] :
       {std::pair<std::string, const char*>{key::sensor::mirrored, "mirrored_bearing"},
        {key::sensor::bearing_scale, "bearing_scale"},
        {key::compass::scale, "compass_scale"}}) {
    if (!inquiry.has_changed(name)) continue;
    Finding finding{.cause = cause, .title = {}, .text = {}, .fix = {{name, inquiry.now.text(name)}}};
    if (complete(finding, inquiry, frozen, Against::turn_rate)) {
      report.findings.push_back(std::move(finding));
    } else {
      inquiry.now.set(name, inquiry.stated.text(name));
    }
  }

  for (const Conviction& conviction : fine.convictions) {
    Finding finding{.cause = conviction.suspect.cause,
                    .title = {},
                    .text = {},
                    .sure = conviction.clear,
                    .alternatives = conviction.alternatives};
    for (std::size_t i = 0; i < conviction.sigmas.size(); ++i) {
      const std::string& name = conviction.suspect.unknowns[i].name;
      const double value = inquiry.now.number(name);
      finding.fix[name] = rounded_value(value, std::min(conviction.sigmas[i], std::abs(value)));
      finding.uncertainty[name] = conviction.sigmas[i];
    }
    // Bearings alone look the same in a world of any size.
    if (finding.cause == "distance_scale" && !inquiry.has_a_ruler() &&
        !inquiry.applies(key::sensor::range_scale))
      finding.sure = false;
    complete(finding, inquiry, frozen, conviction.suspect.shows_against);
    if (finding.gain < 0) {  // the search went astray: the log is likelier without it
      inquiry.now.apply(as_stated(inquiry, finding.fix));
      continue;
    }
    finding.gain = std::min(finding.gain, conviction.gain);
    report.findings.push_back(std::move(finding));
  }

  std::vector<std::string> names;
  for (const std::string& cause : fine.untestable) {
    const bool is_named =
        std::any_of(report.findings.begin(), report.findings.end(), [&](const Finding& finding) {
          return std::any_of(finding.alternatives.begin(), finding.alternatives.end(),
                             [&](const Alternative& other) { return other.cause == cause; });
        });
    if (!is_named) names.push_back(name_of_cause(cause));
  }
  if (!names.empty()) {
    report.limits.push_back(
        "This log cannot tell whether anything is wrong with " + in_a_sentence(names) +
        ". A longer drive with sharp turns both ways, at several speeds and with stops, would show more.");
  }
}

bool let_the_start_decide(Inquiry& inquiry, const Progress& progress) {
  constexpr double widest_drift = 0.5;
  const double turned = wrap(inquiry.now[key::sensor::yaw] - inquiry.stated[key::sensor::yaw]);
  if (!inquiry.uses_map() || turned == 0 || std::abs(turned) > widest_drift ||
      !inquiry.applies(key::motion::drift_angle))
    return false;
  const fit::Trials trials = inquiry.excerpt(fit::Length::brief, progress);
  Parameters best = inquiry.now;
  best.apply(
      overlay(fit::start_at(Setup(trials.with(best)).start, 0.5, 0.2), {assign(key::start::find, false)}));
  const fit::Trials frozen = trials.frozen(best);
  best.apply({assign(key::start::sigma_xy, 0), assign(key::start::sigma_theta, 0)});
  fit_start(frozen, best);
  if (std::abs(wrap(best[key::start::theta] + turned - inquiry.stated[key::start::theta])) >
      std::min(std::abs(turned) / 3, 0.05))
    return false;
  inquiry.now.set(key::sensor::yaw, inquiry.stated.text(key::sensor::yaw));
  inquiry.now.set(key::motion::drift_angle, wrap(inquiry.now[key::motion::drift_angle] - turned));
  inquiry.trusts_the_sensors_yaw = true;
  return true;
}

std::optional<Finding> test_the_start(const Inquiry& inquiry, const Parameters& users,
                                      const Progress& progress) {
  Inquiry own = inquiry;
  own.now.set(key::filter::task, inquiry.stated.text(key::filter::task));
  const bool knows_position = own.has_a_ruler();
  if (users[key::start::find] || own.now[key::filter::task] == Task::mapping ||
      !(knows_position || own.uses_compass()))
    return std::nullopt;
  const fit::Trials trials = own.excerpt(fit::Length::brief, progress);
  const auto located = trials.run(own.now);
  if (!located) return std::nullopt;

  // The frozen trials keep the decisions of the run that was free to find its start.
  const Setup& setup = located->checkpoints.front().stepper->setup();
  own.now.apply(
      overlay(fit::start_at(setup.start, own.now[key::start::sigma_xy], own.now[key::start::sigma_theta]),
              {assign(key::start::find, false)}));
  const fit::Trials frozen = trials.frozen(own.now);
  Parameters best = own.now;
  best.apply(fit::start_at(setup.start, 0, 0));
  const Matrix3 covariance = fit_start(frozen, best);
  const fit::Trace trace = fit::trace_of(frozen.with(best), progress);
  double lasting = 1;  // readings that tell as much as one
  for (const fit::Channel channel : fit::channels)
    lasting = std::max(lasting, correlation_factors(trace, channel).maxCoeff());
  const Vector3 sigmas = (lasting * covariance.diagonal()).cwiseSqrt();
  Vector3 error = pose_difference(start_in(best), start_in(users));
  if (!knows_position) error.head<2>().setZero();
  const Vector3 allowed =
      Vector3(users[key::start::sigma_xy], users[key::start::sigma_xy], users[key::start::sigma_theta])
          .cwiseAbs2() +
      sigmas.cwiseAbs2() + Vector3(0.05, 0.05, 0.01).cwiseAbs2();
  constexpr double beyond_chance = 25;
  if (!(error.cwiseAbs2().cwiseQuotient(allowed).sum() > beyond_chance)) return std::nullopt;

  Comparison compared =
      compare(frozen, best,
              fit::start_at(start_in(users), users[key::start::sigma_xy], users[key::start::sigma_theta]),
              Against::time);
  Finding finding{.cause = "start_pose",
                  .title = {},
                  .text = {},
                  .gain = compared.gain,
                  .evidence = std::move(compared.evidence)};
  const Pose start = start_in(users) + error;
  for (int i = 0; i < 3; ++i) {
    const std::string& name = std::array{key::start::x, key::start::y, key::start::theta}[i];
    const double sigma = knows_position || i == 2 ? sigmas[i] : 0;
    finding.fix[name] = rounded_value(i == 2 ? wrap(start[i]) : start[i], sigma);
    if (sigma > 0) finding.uncertainty[name] = sigma;
  }
  if (!knows_position && !inquiry.uses_map()) {
    // With only a compass to go by, its offset and the start's heading are one number.
    const double change = wrap(own.now[key::compass::offset] + error.z() - users[key::compass::offset]);
    if (change * change < beyond_chance * allowed.z()) return std::nullopt;
    finding.alternatives = {{finding.cause, finding.fix}};
    finding.cause = "compass_offset";
    finding.fix = {
        {key::compass::offset, rounded_value(wrap(own.now[key::compass::offset] + error.z()), sigmas.z())}};
    finding.uncertainty = {{key::compass::offset, sigmas.z()}};
    finding.sure = false;
  }
  put_into_words(finding, compared.words);
  return finding;
}

}  // namespace slamscope::faults
