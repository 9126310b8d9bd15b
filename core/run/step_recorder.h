#pragma once

#include <string>
#include <vector>

#include "core/run/snapshot.h"
#include "core/run/stepper.h"

namespace slamscope {

/// Captures one frame's steps and association table into a snapshot.
class StepRecorder final : public StepObserver {
 public:
  StepRecorder(const Stepper& stepper, Snapshot& snapshot) : stepper_(stepper), snapshot_(snapshot) {}

  /// Closes the last step. Call it once the frame is done.
  void finish() { close_step(); }

  void before_predict(const Control* control, const Motion& motion) override;
  void before_widening(const Motion& motion, bool overrules_odometry) override;
  void after_predict() override { add_state("⁺", "after"); }
  void associated(const Scene& scene, std::span<const Decision> decisions) override;
  void before_update(const ReadingSource& source, const LinearReading& reading) override;
  void after_update(const UpdateResult& result) override;
  void before_augment(int sighting, const Measurement& measured) override;
  void after_augment(int landmark, const Placement* placement) override;

 private:
  using Names = std::vector<Quantity>;

  [[nodiscard]] const State& state() const { return stepper_.estimate().state; }
  [[nodiscard]] const SensorSetup& sensor_of(int sighting) const {
    return stepper_.setup().sensor(stepper_.sightings()[sighting].stream);
  }
  /// " (NAME)", where the log has several streams.
  [[nodiscard]] std::string of_stream(const SensorSetup& sensor) const {
    return stepper_.setup().sensor_count() > 1 ? " (" + sensor.name + ")" : "";
  }
  void matched_scan(int sighting, const Decision& decision);
  std::shared_ptr<const Belief> close_step();
  Step& open_step(Phase phase, std::string title, int landmark_in_state = no_id);
  /// Takes the corner of `value` that the names cover. No columns: a vector.
  void add(std::string symbol, std::string meaning, const Eigen::MatrixXd& value, const Names& rows,
           const Names& columns = {});
  void add_state(const std::string& mark, const std::string& when);

  const Stepper& stepper_;
  Snapshot& snapshot_;
  int row_ = no_row;  ///< of the open step's landmark
  Names states_;
};

}  // namespace slamscope
