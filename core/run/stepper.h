#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/run/estimate.h"
#include "core/run/run.h"
#include "core/run/step_observer.h"

namespace slamscope {

/// Takes the filter through a log, a frame at a time. A copy is a checkpoint.
class Stepper {
 public:
  explicit Stepper(const Experiment& experiment);
  Stepper(const Stepper& other);
  Stepper(Stepper&& other) noexcept;
  Stepper& operator=(const Stepper& other);
  Stepper& operator=(Stepper&& other) noexcept;
  ~Stepper();

  [[nodiscard]] const Setup& setup() const { return *setup_; }
  [[nodiscard]] const Estimate& estimate() const { return estimate_; }
  /// Into `setup().log`.
  [[nodiscard]] std::size_t next_frame() const { return next_frame_; }

  /// Throws a FilterFault, after which this stepper is of no use.
  FrameRecord step(StepObserver* observer = nullptr);

  // Of the latest frame.
  [[nodiscard]] std::span<const Sighting> sightings() const;
  [[nodiscard]] std::span<const Measurement> measurements() const;
  [[nodiscard]] std::span<const Decision> decisions() const;
  [[nodiscard]] std::span<const AidRecord> aids() const;
  [[nodiscard]] const std::optional<GyroRecord>& gyro() const;
  [[nodiscard]] const std::optional<ScanAnalysis>& scan() const;
  [[nodiscard]] const ScanStep& scan_step() const;

  /// Roughly what a copy takes.
  [[nodiscard]] std::size_t bytes() const;

 private:
  struct Algorithm;

  std::shared_ptr<const Setup> setup_;
  Estimate estimate_;
  std::size_t next_frame_ = 0;
  std::unique_ptr<Algorithm> algorithm_;
};

}  // namespace slamscope
