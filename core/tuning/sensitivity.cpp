#include "core/tuning/sensitivity.h"

#include <utility>

#include <Eigen/Cholesky>

#include "core/platform/parallel.h"
#include "core/tuning/likelihood.h"

namespace slamscope::fit {
namespace {

constexpr std::size_t stretch_count = 12;

/// A reading that was used, and the first of its rows among all the numbers.
struct Place {
  Channel channel;
  std::size_t index;
  Eigen::Index row;
};

std::vector<Place> places_in_time(const Trace& trace) {
  std::vector<Place> places;
  for (const Channel channel : channels) {
    for (std::size_t i = 0; i < trace[channel].size(); ++i) {
      if (trace[channel][i].size > 0) places.push_back({channel, i, 0});
    }
  }
  const auto reading = [&](const Place& place) -> const Innovation& {
    return trace[place.channel][place.index];
  };
  std::stable_sort(places.begin(), places.end(),
                   [&](const Place& a, const Place& b) { return reading(a).time < reading(b).time; });
  Eigen::Index row = 0;
  for (Place& place : places) place.row = std::exchange(row, row + reading(place).size);
  places.push_back({Channel::sighting, 0, row});  // marks the end
  return places;
}

bool used_the_same(const Trace& a, const Trace& b) {
  return !b.failed && std::all_of(channels.begin(), channels.end(), [&](Channel channel) {
    return std::equal(a[channel].begin(), a[channel].end(), b[channel].begin(), b[channel].end(),
                      [](const Innovation& x, const Innovation& y) { return x.size == y.size; });
  });
}

}  // namespace

double Unknown::coordinate(const Parameters& parameters) const {
  const double value = parameters.number(name);
  return by_ratio ? std::log(std::abs(value)) : value;
}

void Unknown::move(Parameters& parameters, double change) const {
  if (!std::isfinite(change)) return;
  const ParameterSpec& spec = parameter(name);
  const double now = parameters.number(name);
  const double value = by_ratio             ? now * std::exp(std::clamp(change, -20.0, 20.0))
                       : spec.unit == "rad" ? wrap(now + change)
                                            : now + change;
  parameters.set_number(name, std::clamp(value, spec.valid.low, spec.valid.high));
}

Quadratic& Quadratic::operator+=(const Quadratic& other) {
  slope += other.slope;
  curvature += other.curvature;
  return *this;
}

Quadratic Sensitivity::sum(std::size_t first, std::size_t stride) const {
  Quadratic total = stretches[first];
  for (std::size_t i = first + stride; i < stretches.size(); i += stride) total += stretches[i];
  return total;
}

// Each number of a reading costs ½w² + log σ, with w = (z − μ)/σ. Its information is (∂μ/σ)² + 2(∂ log σ)².
Sensitivity sensitivity(const Trials& trials, const Parameters& parameters,
                        std::span<const Unknown> unknowns) {
  Sensitivity result{trace_of(trials.with(parameters), trials.progress()), {}};
  const Trace& base = result.trace;
  const std::vector<Place> places = places_in_time(base);
  const Eigen::Index rows = places.back().row;
  const auto columns = std::ssize(unknowns);
  Eigen::MatrixXd by_mean = Eigen::MatrixXd::Zero(rows, columns);
  Eigen::MatrixXd by_sigma = by_mean;
  Eigen::MatrixXd slopes = by_mean;

  parallel_for(unknowns.size(), 0, trials.progress().part(0, 0), [&](std::size_t j, const Progress& stop) {
    const Unknown& unknown = unknowns[j];
    const auto trace_at = [&](double change) {
      Parameters moved = parameters;
      unknown.move(moved, change);
      return trace_of(trials.with(moved), stop);
    };
    double step = unknown.step;
    Trace ahead = trace_at(step);
    // If a finite difference changes the frame at which a landmark is placed, the other direction is tried.
    if (!unknown.two_sided && !used_the_same(base, ahead)) ahead = trace_at(step = -step);
    const Trace behind = unknown.two_sided ? trace_at(-step) : Trace();
    const Trace& from = unknown.two_sided ? behind : base;
    if (unknown.two_sided) step *= 2;

    for (std::size_t k = 0; k + 1 < places.size(); ++k) {
      const auto [channel, index, row] = places[k];
      if (ahead[channel].size() != base[channel].size() || from[channel].size() != base[channel].size())
        continue;
      const Innovation& here = base[channel][index];
      const Innovation& a = ahead[channel][index];
      const Innovation& b = from[channel][index];
      const bool wrapped = (a.value - b.value).cwiseAbs().maxCoeff() > pi &&
                           (a.whitened - b.whitened).norm() > here.whitened.norm();
      if (a.size == 0 || b.size == 0 || (wrapped && !unknown.two_sided)) continue;
      const double weight = tail_weight(here.nis(), here.size);
      for (int i = 0; i < here.size; ++i) {
        const double d_whitened = (a.whitened[i] - b.whitened[i]) / step;
        const double d_log_sigma = (a.log_sigmas[i] - b.log_sigmas[i]) / step;
        slopes(row + i, j) = weight * here.whitened[i] * d_whitened + d_log_sigma;
        by_mean(row + i, j) = std::sqrt(weight) * (d_whitened + here.whitened[i] * d_log_sigma);
        by_sigma(row + i, j) = d_log_sigma;
      }
    }
  });

  const std::size_t readings = places.size() - 1;
  for (std::size_t s = 0; s < stretch_count; ++s) {
    const Eigen::Index first = places[s * readings / stretch_count].row;
    const Eigen::Index count = places[(s + 1) * readings / stretch_count].row - first;
    const auto mean = by_mean.middleRows(first, count);
    const auto sigma = by_sigma.middleRows(first, count);
    result.stretches.push_back({slopes.middleRows(first, count).colwise().sum().transpose(),
                                mean.transpose() * mean + 2 * sigma.transpose() * sigma});
  }
  return result;
}

Eigen::MatrixXd solve(const Eigen::MatrixXd& curvature, const Eigen::MatrixXd& right) {
  return curvature.ldlt().solve(right);
}

}  // namespace slamscope::fit
