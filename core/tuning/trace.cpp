#include "core/tuning/trace.h"

#include <limits>

#include "core/filter/fault.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/platform/input_error.h"
#include "core/run/stepper.h"
#include "core/tuning/likelihood.h"

namespace slamscope::fit {
namespace {

class Tracer final : public StepObserver {
 public:
  Tracer(const Stepper& stepper, Trace& trace) : stepper_(stepper), trace_(trace) {
    for (int i = 0; i < stepper.setup().sensor_count(); ++i) {
      const SensorSetup& sensor = stepper.setup().sensor(i);
      units_.push_back(
          {log_reading_scales(*sensor.parts.sensor, sensor.parameters),
           sensor.parameters[key::sensor::range_scale],
           sensor.sighting_kind == SightingKind::tag ? sensor.parameters[key::sensor::range_bias] : 0});
    }
  }

  void after_frame() {
    if (!stepper_.gyro()) return;
    Innovation& turn = trace_[Channel::turn].emplace_back(blank_);
    turn.size = 1;
    turn.whitened[0] = stepper_.gyro()->whitened();
    turn.log_sigmas[0] = std::log(stepper_.gyro()->variance) / 2;
    turn.value[0] = static_cast<float>(stepper_.gyro()->innovation);
  }

  void before_predict(const Control* control, const Motion& motion) override {
    blank_.time = stepper_.setup().log->frames[stepper_.next_frame()].time;
    first_sighting_ = trace_[Channel::sighting].size();
    const double seconds = control == nullptr ? 0 : control->duration * control->share;
    if (!(seconds > 0)) return;
    const Vector3 step = pose_difference(motion.pose, stepper_.estimate().state.pose());
    blank_.speed = static_cast<float>(step.head<2>().norm() / seconds);
    blank_.turn_rate = static_cast<float>(step.z() / seconds);
  }

  void associated(const Scene& scene, std::span<const Decision> /*decisions*/) override {
    for (const Sighting& sighting : scene.sightings) {
      Innovation& reading = trace_[Channel::sighting].emplace_back(blank_);
      reading.stream = sighting.stream;
      reading.range = static_cast<float>(
          range_and_bearing(sighting, stepper_.setup().log->kind_of_stream(sighting.stream))[0]);
    }
  }

  void before_update(const ReadingSource& source, const LinearReading& reading) override {
    using Kind = ReadingSource::Kind;
    current_ = nullptr;
    if (source.kind == Kind::hypotheses || source.kind == Kind::gyro) return;
    is_sighting_ = source.kind == Kind::sighting;
    current_ = is_sighting_
                   ? &trace_[Channel::sighting][first_sighting_ + source.sighting]
                   : &trace_[source.kind == Kind::gps ? Channel::fix : Channel::heading].emplace_back(blank_);
    current_->size = reading.size;
    current_->landmark = source.landmark;
    current_->value = reading.innovation.cast<float>();
  }

  void after_update(const UpdateResult& result) override {
    if (current_ == nullptr) return;
    if (!result.applied) current_->size = 0;
    current_->whitened = result.whitened;
    const ReadingUnits& units = units_[current_->stream];
    for (int i = 0; i < current_->size; ++i)
      current_->log_sigmas[i] = (is_sighting_ ? units.log_scales[i] : 0) - std::log(result.inverse_sigmas[i]);
    if (is_sighting_ && units.bias_of_tags != 0)
      current_->log_sigmas[1] +=
          log_squeeze_of_a_tag(units.range_scale * current_->range + units.bias_of_tags, units.bias_of_tags);
  }

  void after_predict() override {}
  void before_augment(int /*sighting*/, const Measurement& /*measured*/) override {}
  void after_augment(int /*landmark*/, const Placement* /*placement*/) override {}

 private:
  struct ReadingUnits {
    Vector3 log_scales;
    double range_scale;
    double bias_of_tags;  ///< 0 for any other sensor
  };

  const Stepper& stepper_;
  Trace& trace_;
  std::vector<ReadingUnits> units_;  ///< by stream
  Innovation blank_;                 ///< what the readings of this frame share
  std::size_t first_sighting_ = 0;
  Innovation* current_ = nullptr;
  bool is_sighting_ = false;
};

}  // namespace

double Trace::count() const {
  double count = 0;
  for_each([&](const Innovation& /*reading*/) { ++count; });
  return count;
}

double Trace::cost() const {
  double sum = 0;
  for_each([&](const Innovation& reading) {
    sum += misfit_cost(reading.nis(), reading.size) + reading.log_sigmas.sum();
  });
  const double mean = sum / count();
  return failed || !std::isfinite(mean) ? std::numeric_limits<double>::infinity() : mean;
}

double Trace::mean_nis(Channel channel) const {
  Moments nis;
  for (const Innovation& reading : (*this)[channel]) {
    if (reading.size > 0) nis.add(reading.nis());
  }
  return nis.mean().value_or(0);
}

Trace trace_of(const Experiment& experiment, const Progress& progress) {
  constexpr std::size_t frames_between_reports = 256;
  Trace trace;
  try {
    Stepper stepper(experiment);
    const std::vector<Frame>& frames = stepper.setup().log->frames;
    std::size_t sightings = 0;
    for (const Frame& frame : frames) sightings += frame.sightings.size();
    trace[Channel::sighting].reserve(sightings);
    Tracer tracer(stepper, trace);
    while (stepper.next_frame() < frames.size()) {
      if (stepper.next_frame() % frames_between_reports == 0) progress.report(0);
      stepper.step(&tracer);
      tracer.after_frame();
    }
  } catch (const FilterFault&) {
    trace.failed = true;
  } catch (const InputError&) {  // a trial's delay may be longer than its excerpt
    trace.failed = true;
  }
  return trace;
}

}  // namespace slamscope::fit
