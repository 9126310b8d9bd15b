#include "core/checking/stages/update_fit.h"

#include "core/checking/stages/robust_fit.h"
#include "core/math/angle.h"
#include "core/math/statistics.h"
#include "core/models/mounting.h"

namespace slamscope::checking::stages {
namespace {

using Noise = UpdateModel::Noise;

bool has_several(const UpdateSample& sample) { return sample.matches.size() > 1; }

bool hides_noise(const UpdateModel& model) { return model.algebra() == UpdateSlip::Algebra::frozen_p; }

/// Between the sightings of one record, P depends on the innovations. So those with one sighting are best.
UpdateSamples simplest_of(const UpdateSamples& samples, std::size_t count) {
  UpdateSamples simplest = samples;
  std::ranges::stable_sort(simplest, {},
                           [](const UpdateSample& s) { return std::min<std::size_t>(s.matches.size(), 3); });
  simplest.resize(std::min(count, simplest.size()));
  return simplest;
}

}  // namespace

bool UpdateFit::is_better_than(const UpdateFit& other) const {
  if (covariance.holds() != other.covariance.holds()) return covariance.holds();
  constexpr double margin = 0.05;  // the plainer model, which is tried first, wins a tie
  return covariance.holds()
             ? mean.misfit() < other.mean.misfit() - margin || (mean.holds() && !other.mean.holds())
             : covariance.misfit() < other.covariance.misfit() - margin;
}

UpdateFit UpdateFitter::scored(const UpdateModel& model, const UpdateSamples& samples) {
  UpdateFit fit{model, {}, {}};
  std::size_t untested = 0;
  for (const auto& [transition, matches] : samples) {
    if (!update_.compare(transition, matches, model, comparison_) ||
        (comparison_.covariance.is_wrong() &&
         comparison_.is_due_to_asymmetry(transition.before, transition.after, update_.condition()))) {
      ++untested;
      continue;
    }
    fit.covariance.add(comparison_.covariance);
    fit.mean.add(comparison_.mean);
  }
  // A model must not escape its test by being ill-conditioned.
  return 3 * untested > 2 * samples.size() ? UpdateFit{model, {}, {}} : fit;
}

std::vector<UpdateModel> UpdateFitter::in_each_order(const UpdateModel& model, const UpdateSamples& samples) {
  if (std::ranges::none_of(samples, has_several) || model.mode == UpdateModel::Mode::scalar) return {model};
  using enum UpdateModel::Order;
  std::vector<UpdateModel> models = {model};
  const auto add = [&](UpdateModel::Mode mode, UpdateModel::Order order) {
    if (mode == model.mode && order == model.order) return;
    models.push_back(model);
    models.back().mode = mode;
    models.back().order = order;
  };
  add(UpdateModel::Mode::batch, given);
  for (const auto order : {given, reversed, nearest_first, by_id}) add(UpdateModel::Mode::sequential, order);
  return models;
}

UpdateModel UpdateFitter::with_weights_read(UpdateModel model, const UpdateSamples& samples) {
  std::array<std::vector<double>, 3> variances;
  for (const auto& [transition, matches] : samples) {
    double misfit = 0;
    const Eigen::VectorXd weights = update_.read_weights(transition, matches, model, false, misfit);
    for (int i = 0; i < weights.size(); ++i) {
      if (weights[i] > 1e-12 && weights[i] < 1e16) variances[i].push_back(1 / weights[i]);
    }
  }
  for (int i = 0; i < recording_.log().reading_size && !samples.empty(); ++i)
    model.variances[i] =
        upper_median(variances[i]).value_or(samples[0].matches[0].reading->measured.noise(i, i) + 1e-12);
  return model;
}

UpdateFit UpdateFitter::fit_numbers(UpdateModel model, const UpdateSamples& samples, Target target,
                                    bool fits_noise) {
  const int sigmas = fits_noise && model.noise == Noise::constant ? recording_.log().reading_size : 0;
  UpdateModel::Slipped UpdateModel::*const slipped =
      model.innovation.slip != nullptr ? &UpdateModel::innovation : &UpdateModel::gain;
  const bool has_number = (model.*slipped).slip != nullptr && (model.*slipped).slip->has_number();
  Eigen::VectorXd numbers(sigmas + (has_number ? 1 : 0));
  numbers.head(sigmas) = model.variances.head(sigmas).array().log();
  if (has_number) numbers[sigmas] = (model.*slipped).number;
  const auto set = [&](const Eigen::VectorXd& values) {
    model.variances.head(sigmas) = values.head(sigmas).array().exp();
    if (has_number) (model.*slipped).number = values[sigmas];
  };
  Gaussian state;
  set(fit_nonlinear(numbers, samples.size(), [&](const Eigen::VectorXd& values, std::size_t k) {
    set(values);
    const auto& [transition, matches] = samples[k];
    const Gaussian& theirs = transition.after;
    state = transition.before;
    update_.apply(transition, matches, model, state);
    const std::vector<int> rows = rows_involved(matches, recording_.layout().block);
    const auto count = std::ssize(rows);
    Eigen::VectorXd scale(
        count);  // by what the update leaves, as what it takes away may be all but everything
    for (int i = 0; i < count; ++i)
      scale[i] = 1 / std::sqrt(1e-7 * std::abs(theirs.P(rows[i], rows[i])) + 1e-30);
    Eigen::VectorXd residual(target == Target::mean ? count : count * (count + 1) / 2);
    for (int i = 0, at = 0; i < count; ++i) {
      const double gap = state.x[rows[i]] - theirs.x[rows[i]];
      if (target == Target::mean)
        residual[i] = 1e4 * scale[i] * (recording_.layout().is_angle(rows[i]) ? wrap(gap) : gap);
      for (int j = 0; j <= i && target == Target::covariance; ++j) {
        const auto both = [&](const Gaussian& g) { return g.P(rows[i], rows[j]) + g.P(rows[j], rows[i]); };
        residual[at++] = scale[i] * scale[j] * (both(state) - both(theirs));
      }
    }
    return residual;
  }));
  return scored(model, samples);
}

UpdateFit UpdateFitter::fit_covariance(UpdateModel model, const UpdateSamples& samples) {
  const auto keeps_x = [](const UpdateSample& s) { return s.transition.before.x == s.transition.after.x; };
  if (hides_noise(model) && std::ranges::all_of(samples, keeps_x)) model.noise = Noise::stated;
  const UpdateModel first = model.noise == Noise::constant ? with_weights_read(model, samples) : model;
  return fit_numbers(first, samples, hides_noise(model) ? Target::mean : Target::covariance, true);
}

UpdateFit UpdateFitter::fit_to_mean(UpdateModel model, const UpdateSamples& samples) {
  model.noise = Noise::constant;
  if (!samples.empty())
    model.variances = samples[0].matches[0].reading->measured.noise.diagonal().array() + 1e-12;
  std::optional<UpdateFit> best;
  for (const UpdateModel& ordered : in_each_order(model, samples)) {
    const UpdateFit fit = fit_numbers(ordered, samples, Target::mean, true);
    if (!best || fit.mean.misfit() < best->mean.misfit()) best = fit;
  }
  return best.value_or(UpdateFit());
}

UpdateFit UpdateFitter::fit_choices(const UpdateSamples& samples) {
  const LogData& log = recording_.log();
  std::vector<UpdateModel> models = {{}};
  const auto any = [&](const auto& test) { return std::ranges::any_of(samples, test); };
  if (any([&](const UpdateSample& s) {
        return recording_.record(s.transition.record).find(traces::Field::sensor_noise).has_value();
      }))
    models.push_back({.noise = Noise::given});
  if (any([](const UpdateSample& s) { return s.matches[0].reading->sighting.noise.has_value(); })) {
    models.push_back({.noise = Noise::stated});
    models.push_back({.noise = Noise::logged});
  }
  if (log.reading_size == 2) {
    for (const int row : {0, 1}) models.push_back({.only_row = row});
  }
  if (log.reads_range_and_bearing()) models.push_back({.is_cartesian = true});
  models.push_back({.mode = UpdateModel::Mode::scalar});

  UpdateFit best;
  for (const UpdateModel& model : models) {
    for (const UpdateModel& ordered : in_each_order(model, samples)) {
      UpdateFit fit = fit_covariance(ordered, samples);
      if (fit.holds()) return fit;
      // A rare choice must repeat P, or it would only soak up a slip.
      const bool is_usual = !model.is_cartesian && model.mode != UpdateModel::Mode::scalar;
      const bool is_first = &model == models.data() && ordered.mode == model.mode;
      if (is_first || ((is_usual || fit.covariance.holds()) && fit.is_better_than(best))) best = fit;
    }
    if (best.covariance.holds() && model.noise == Noise::constant && &model != models.data()) break;
  }
  return best;
}

UpdateFit UpdateFitter::fit_gain_slip(const UpdateFit& base, const UpdateSamples& samples) {
  constexpr std::size_t screened = 4;
  const UpdateSamples few = simplest_of(samples, screened);
  const bool is_sequence = std::ranges::any_of(few, has_several);
  UpdateModel plain = base.model;
  plain.only_row = -1;
  std::vector<UpdateModel> starts = {plain};
  for (int row = 0; row < 2 && recording_.log().reading_size == 2 && !recording_.maps(); ++row) {
    starts.push_back(plain);
    starts.back().only_row = row;
  }
  const std::size_t plain_starts = starts.size();
  // A wrong model of the sensor changes H too, and so hides a slip in the gain.
  const std::vector<const UpdateSlip*> slips = update_slips(recording_);
  const bool is_mounted = !sensor_mount(recording_.log().parameters()).isZero(0);
  for (const UpdateSlip* slip : slips) {
    const auto& listed = slip->about.listed;
    const bool can_be = listed && ((listed->first == Bug::ids_off_by_one && !recording_.maps()) ||
                                   (listed->first == Bug::no_sensor_offset && is_mounted));
    for (std::size_t i = 0; can_be && slip->changes_h && i < plain_starts; ++i)
      starts.emplace_back(UpdateModel(starts[i])).innovation = {slip, slip->first_guess};
  }
  const bool is_frozen = std::ranges::all_of(
      samples, [](const UpdateSample& s) { return s.transition.before.P == s.transition.after.P; });
  UpdateFit best = base;
  for (const UpdateModel& start : starts) {
    for (const UpdateSlip* slip : slips) {
      if (slip->stage == Stage::innovation &&
          (start.innovation.slip != nullptr || (!slip->changes_h && !is_sequence)))
        continue;
      if (is_frozen != (slip->algebra == UpdateSlip::Algebra::frozen_p)) continue;
      UpdateModel model = start;
      (slip->stage == Stage::gain ? model.gain : model.innovation) = {slip, slip->first_guess};
      for (const UpdateModel& ordered : in_each_order(model, few)) {
        const UpdateFit first = fit_covariance(ordered, few);
        constexpr double far_off = 7;  // no other order of the sightings can make up for a factor of e⁷
        if (first.covariance.misfit() > far_off && ordered.mode == UpdateModel::Mode::sequential) break;
        if (!first.covariance.holds()) continue;
        for (const UpdateModel& again : in_each_order(first.model, samples)) {
          UpdateFit fit =
              fit_numbers(again, samples, hides_noise(again) ? Target::mean : Target::covariance, true);
          if (fit.holds()) return fit;
          // It may hold only where one sighting is taken, as the innovation may be wrong too.
          const bool is_confirmed = fit.covariance.holds() ||
                                    (!is_sequence && fit.covariance.right() > base.covariance.right() + 3);
          // Only x can confirm a wrong model of the sensor where P is frozen, or a wrong H alone gives that
          // P.
          const bool is_unproven =
              again.innovation.slip != nullptr &&
              (is_frozen || (best.covariance.holds() && best.model.innovation.slip == nullptr));
          if (is_confirmed && !is_unproven && fit.is_better_than(best)) best = fit;
        }
      }
    }
    if (best.covariance.holds() && !is_frozen) break;
  }
  return best;
}

UpdateFit UpdateFitter::fit_innovation_slip(const UpdateFit& base, const UpdateSamples& samples) {
  for (const UpdateSlip* slip : update_slips(recording_)) {
    if (slip->stage != Stage::innovation || (slip->could_be_gain && hides_noise(base.model))) continue;
    UpdateModel model = base.model;
    model.innovation = {slip, slip->first_guess};
    for (const UpdateModel& ordered : in_each_order(model, samples)) {
      UpdateFit fit = fit_numbers(ordered, samples, Target::mean, hides_noise(model));
      constexpr double near = 6;  // the variances may be slightly off, if a sequence gave them
      if (!fit.holds() && fit.mean.misfit() < std::min(near, base.mean.misfit() - 1))
        fit = fit_numbers(fit.model, samples, Target::mean, true);
      if (fit.holds()) return fit;
    }
  }
  return base;
}

UpdateFit UpdateFitter::fit_slips(const UpdateSamples& samples) {
  UpdateFit fit = fit_choices(samples);
  if (fit.holds()) return fit;
  if (!fit.covariance.holds()) {
    // The sigmas that single sightings give are exact, whatever the innovation does.
    UpdateSamples singles = samples;
    std::erase_if(singles, has_several);
    if (const UpdateFit first = fit_choices(singles);
        singles.size() < samples.size() && first.covariance.holds()) {
      fit = scored(first.model, samples);
      for (const UpdateModel& ordered : in_each_order(first.model, samples)) {
        if (const UpdateFit other = scored(ordered, samples); other.is_better_than(fit)) fit = other;
      }
      if (UpdateFit slipped = fit_innovation_slip(fit, samples); slipped.holds()) return slipped;
    }
    fit = fit_gain_slip(fit, samples);
  }
  if (!fit.holds()) fit = fit_innovation_slip(fit, samples);
  // Last, as a free R in each update can copy many a slip.
  if (fit.covariance.holds() || recording_.log().reading_size == 1) return fit;
  for (const UpdateModel& ordered : in_each_order({.noise = Noise::per_sighting}, samples)) {
    if (UpdateFit free = scored(ordered, samples); free.holds()) return free;
  }
  return fit;
}

}  // namespace slamscope::checking::stages
