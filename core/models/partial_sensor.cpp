#include "core/models/builtin_models.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

/// One row of the range-bearing sensor. It places a landmark by guessing the other row.
class PartialSensor final : public SensorWrapper {
 public:
  PartialSensor(SensorModelPointer range_bearing, int row, double guess, double guess_sigma)
      : SensorWrapper(std::move(range_bearing)), row_(row), guess_(guess), guess_sigma_(guess_sigma) {}

  [[nodiscard]] int size() const override { return 1; }
  [[nodiscard]] bool reads_range() const override { return row_ == 0; }
  [[nodiscard]] std::vector<Quantity> reading_quantities() const override {
    return {SensorWrapper::reading_quantities()[row_]};
  }

  [[nodiscard]] Measurement measure(const Sighting& sighting) const override {
    const Measurement both = SensorWrapper::measure(sighting);
    Measurement measured;
    measured.value[0] = both.value[row_];
    measured.noise(0, 0) = both.noise(row_, row_);
    return measured;
  }

  [[nodiscard]] std::optional<Expected> expect(const Pose& robot, const Vector3& landmark) const override {
    const auto both = SensorWrapper::expect(robot, landmark);
    if (!both) return std::nullopt;
    Expected expected;
    expected.value[0] = both->value[row_];
    expected.by_pose.row(0) = both->by_pose.row(row_);
    expected.by_landmark.row(0) = both->by_landmark.row(row_);
    return expected;
  }

  [[nodiscard]] Measurement innovation(const Measurement& measured, const Vector3& expected) const override {
    const double difference = measured.value[0] - expected[0];
    return {{reads_range() ? difference : wrap(difference), 0, 0}, measured.noise};
  }

  [[nodiscard]] Placement place(const Pose& robot, const Measurement& measured) const override {
    Measurement both;
    both.value[row_] = measured.value[0];
    both.noise(row_, row_) = measured.noise(0, 0);
    both.value[1 - row_] = guess_;
    both.noise(1 - row_, 1 - row_) = guess_sigma_ * guess_sigma_;
    return SensorWrapper::place(robot, both);
  }

 private:
  int row_;
  double guess_;
  double guess_sigma_;
};

}  // namespace

SensorRegistration range_registration() {
  return {{value_text(SightingKind::range), SightingKind::range, {}, {key::sensor::sigma_range}},
          [](const Parameters& p) {
            return std::make_shared<PartialSensor>(range_bearing_registration().make(p), 0, 0.0,
                                                   p[key::sensor::fov] / 2);
          }};
}

SensorRegistration bearing_registration() {
  return {{value_text(SightingKind::bearing), SightingKind::bearing, {}, {key::sensor::sigma_bearing}},
          [](const Parameters& p) {
            const double half_range = p[key::sensor::max_range] / 2;
            return std::make_shared<PartialSensor>(range_bearing_registration().make(p), 1, half_range,
                                                   half_range);
          }};
}

}  // namespace slamscope
