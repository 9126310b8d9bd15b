#include "core/diagnosis/gross_search.h"

#include <limits>

#include "core/diagnosis/jumps.h"
#include "core/math/statistics.h"
#include "core/models/motion_model.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/parallel.h"

namespace slamscope::faults {
namespace {

constexpr double in_degrees = 180 / pi;

/// How large the log's numbers are, as they were read.
struct Magnitudes {
  Magnitudes(const Log& log, Parameters parameters) {
    parameters.apply({assign(key::motion::distance_scale, 1), assign(key::motion::speed_bias, 0)});
    const auto model = make_motion_model(log.control_kind, parameters);
    std::vector<double> ranges;
    std::vector<double> speeds;
    for (const Frame& frame : log.frames) {
      for (const Sighting& sighting : frame.sightings) {
        if (const double length = range_and_bearing(sighting, log.sighting_kind)[0]; length > 0)
          ranges.push_back(length);
        bearing =
            std::fmax(bearing, std::abs(sighting.value[log.sighting_kind == SightingKind::tag ? 2 : 1]));
      }
      heading = std::max(heading, std::abs(frame.compass.value_or(0)));
      readings += static_cast<double>(frame.sightings.size()) + (frame.gps ? 1 : 0) + (frame.compass ? 1 : 0);
      if (!frame.control || !(frame.control->duration > 0)) continue;
      const double step =
          model->move(Pose::Zero(), {frame.control->value, frame.control->duration}).pose.head<2>().norm();
      if (step > 0) speeds.push_back(step / frame.control->duration);
    }
    range = median(std::move(ranges)).value_or(0);
    speed = median(std::move(speeds)).value_or(0);
  }

  double range = 0;    ///< the median
  double speed = 0;    ///< likewise
  double bearing = 0;  ///< the largest
  double heading = 0;  ///< likewise
  double readings = 0;
};

/// −log of how likely such a robot is. Where two read the same, this decides which is named first.
double surprise(const Parameters& p, const Parameters& stated, const Magnitudes& read) {
  const auto ratio = [&](const std::string& name) { return p.number(name) / stated.number(name); };
  const auto beyond = [](double value, double low, double high) {
    return value > 0 && (value < low || value > high);
  };
  double sum =
      (ratio(key::motion::turn_scale) < 0 ? 9 : 0) + (ratio(key::motion::distance_scale) < 0 ? 12 : 0);
  for (const auto& name : std::initializer_list<std::string>{
           key::sensor::mirrored, key::sensor::yaw, key::sensor::delay, key::gps::delay, key::compass::offset,
           key::compass::scale, key::motion::turn_scale, key::motion::distance_scale,
           key::sensor::range_scale}) {
    sum += p.text(name) == stated.text(name) ? 0 : 4;
  }
  sum += beyond(read.range / p[key::sensor::range_scale], 0.1, 150) ? 40 : 0;
  sum += beyond(read.speed / std::abs(p[key::motion::distance_scale]), 0.005, 40) ? 40 : 0;
  return sum;
}

class Moves {
 public:
  Moves(const Inquiry& inquiry, const Magnitudes& read, double seconds) : inquiry_(inquiry) {
    constexpr double beyond_radians = 2 * pi + 0.5;
    if (inquiry.applies(key::sensor::yaw)) {
      for (const char* mirrored : {"false", "true"})
        add_eighth_turns(key::sensor::yaw, {{key::sensor::mirrored, mirrored}});
      if (read.bearing > beyond_radians) add_factors(key::sensor::bearing_scale, {1, in_degrees});
    }
    if (inquiry.uses_compass()) {
      const double unit = read.heading > beyond_radians ? in_degrees : 1;
      for (const double scale : {1.0, -1.0, unit, -unit})
        add_eighth_turns(key::compass::offset, {{key::compass::scale, format_number(scale)}});
    }
    const bool has_ranges = inquiry.applies(key::sensor::range_scale);
    if (has_ranges) add_factors(key::sensor::range_scale, {1, 0.5, 2, 3.3, 100, 1000});
    if (inquiry.now[key::filter::task] != Task::mapping) {
      add_factors(key::motion::turn_scale, {1, -1, 0.5, 2, in_degrees, -in_degrees});
      add_factors(key::motion::distance_scale, {1, -1, 0.5, 2, 3.3, 100, 1000});
      if (has_ranges) {
        for (const char* unit : {"100", "1000"})
          add({{key::sensor::range_scale, unit}, {key::motion::distance_scale, unit}});
      }
      if (inquiry.applies(key::sensor::yaw)) {
        add(mirror_twin(inquiry.now));
        add(backwards_twin(inquiry.now));
      }
    }
    // On a steady drive every moment is like every other, and a delay would only pay by losing readings.
    if (inquiry.speed_is_steady && inquiry.turn_is_steady) return;
    if (inquiry.applies(key::sensor::delay)) add_delays(key::sensor::delay, seconds);
    if (inquiry.uses_gps()) add_delays(key::gps::delay, seconds);
  }

  std::vector<Assignments> list;

 private:
  void add(const Assignments& move) {
    Parameters moved = inquiry_.now;
    moved.apply(move);
    if (!(moved == inquiry_.now) && std::find(list.begin(), list.end(), move) == list.end())
      list.push_back(move);
  }

  void add_eighth_turns(const std::string& name, const Assignments& with) {
    for (int i = 0; i < 8; ++i)
      add(overlay(with, {{name, format_number(wrap(inquiry_.stated.number(name) + i * pi / 4))}}));
  }

  void add_factors(const std::string& name, std::initializer_list<double> factors) {
    const Range valid = parameter(name).valid;
    for (const double factor : factors)
      add({{name, format_number(std::clamp(factor * inquiry_.stated.number(name), valid.low, valid.high))}});
  }

  void add_delays(const std::string& name, double seconds) {
    for (const double size : {0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0}) {
      for (const double delay : {size, -size}) {
        if (size < seconds / 4) add({{name, format_number(inquiry_.now.number(name) + delay)}});
      }
    }
  }

  const Inquiry& inquiry_;
};

struct Account {
  Parameters parameters;
  double cost = 0;  ///< over the whole excerpt, with its surprise
};

/// Each move under the fitted sigmas, which may hide any gain, and under the stated ones, which may lose the
/// robot. Best first.
std::vector<Account> try_moves(const Inquiry& inquiry, const fit::Trials& trials, const Magnitudes& read) {
  const double seconds = trials.log().frames.back().time - trials.log().frames.front().time;
  const std::vector<Assignments> moves = Moves(inquiry, read, seconds).list;
  Parameters roomy = inquiry.now;
  roomy.apply(inquiry.noise.values_in(inquiry.stated));
  inquiry.noise.scale(roomy, 2.5, 1.5);

  std::vector<Account> accounts(moves.size());
  parallel_for(moves.size(), 0, trials.progress().part(0, 0), [&](std::size_t i, const Progress& /*stop*/) {
    accounts[i].cost = std::numeric_limits<double>::infinity();
    for (Parameters parameters : {inquiry.now, roomy}) {
      parameters.apply(moves[i]);
      const double cost =
          read.readings * inquiry.cost_of(trials, parameters) + surprise(parameters, inquiry.stated, read);
      if (cost < accounts[i].cost) accounts[i] = {parameters, cost};
    }
  });
  std::erase_if(accounts, [](const Account& account) { return !std::isfinite(account.cost); });
  std::stable_sort(accounts.begin(), accounts.end(),
                   [](const Account& a, const Account& b) { return a.cost < b.cost; });
  return accounts;
}

std::string negated(const Parameters& parameters, const std::string& name) {
  return format_number(0.0 - parameters.number(name));
}

}  // namespace

bool has_moved_far(const Inquiry& inquiry, const Parameters& before) {
  const auto moved = [&](const std::string& name, double far, bool by_ratio = false) {
    const fit::Unknown unknown{name, by_ratio};
    return std::abs(unknown.coordinate(inquiry.now) - unknown.coordinate(before)) > far;
  };
  return moved(key::sensor::yaw, 0.15) || moved(key::motion::drift_angle, 0.15) ||
         moved(key::sensor::delay, 0.3) || moved(key::gps::delay, 0.3) ||
         moved(key::motion::turn_scale, 0.15, true) || moved(key::motion::distance_scale, 0.15, true) ||
         moved(key::sensor::range_scale, 0.15, true) || moved(key::motion::turn_bias, 0.03) ||
         moved(key::sensor::offset, 0.3) || moved(key::sensor::offset_left, 0.3);
}

Assignments mirror_twin(const Parameters& parameters) {
  Assignments twin{{key::sensor::mirrored, parameters[key::sensor::mirrored] ? "false" : "true"}};
  for (const auto name :
       {key::motion::turn_scale, key::sensor::yaw, key::sensor::offset_left, key::motion::drift_angle})
    twin[name] = negated(parameters, name);
  return twin;
}

Assignments backwards_twin(const Parameters& parameters) {
  Assignments twin{{key::sensor::yaw, format_number(wrap(parameters[key::sensor::yaw] + pi))}};
  for (const auto name : {key::motion::distance_scale, key::sensor::offset, key::sensor::offset_left})
    twin[name] = negated(parameters, name);
  return twin;
}

bool search_gross_faults(Inquiry& inquiry, const Progress& progress) {
  constexpr int most_rounds = 5;
  constexpr std::size_t contenders = 2;
  // A wrong guess maps every sighting afresh, and must not take long to fail.
  const std::string landmark_limit = inquiry.now.text(key::map::max_landmarks);
  if (inquiry.now[key::association::method] != AssociationMethod::known && !inquiry.uses_map())
    inquiry.now.set(key::map::max_landmarks, 150);

  int round = 0;
  for (; round < most_rounds; ++round) {
    const double done = 1 - std::pow(0.5, round);
    const fit::Trials trials = inquiry.excerpt(fit::Length::brief, progress.part(done, done));
    const Magnitudes read(trials.log(), inquiry.now);
    const auto refitted = [&](Parameters parameters) {
      const double cost = read.readings * inquiry.refit_noise(trials, parameters) +
                          surprise(parameters, inquiry.stated, read);
      return Account{std::move(parameters), cost};
    };
    if (round == 0) inquiry.noise.survey(trials, inquiry.now);
    Account best = refitted(inquiry.now);
    inquiry.now = best.parameters;
    const double to_beat = best.cost - 2 - 0.005 * read.readings;
    std::vector<Account> accounts = try_moves(inquiry, trials, read);
    accounts.resize(std::min(accounts.size(), contenders));
    for (const Account& account : accounts) {
      if (Account contender = refitted(account.parameters); contender.cost < best.cost)
        best = std::move(contender);
    }
    if (best.cost < to_beat) {
      inquiry.now = best.parameters;
    } else if (!find_jumps(inquiry, trials)) {
      break;
    }
  }
  inquiry.now.set(key::map::max_landmarks, landmark_limit);
  return round > 0;
}

}  // namespace slamscope::faults
