#pragma once

#include "core/checking/stages/recording.h"

// The optional values of a record, in metres and radians, and in the order of Slamscope's own readings.
namespace slamscope::checking::stages {

[[nodiscard]] ReadingLayout find_reading_layout(const Recording& recording);

/// The readings in z. One that the log also has takes its id and its noise from there.
[[nodiscard]] std::vector<Reading> given_readings(const Recording& recording, std::size_t record,
                                                  const ReadingLayout& layout);

/// Whether H has this reading's rows, and they are all zero: the reading is there only to fill its place.
[[nodiscard]] bool has_zero_rows(const Recording& recording, std::size_t record, int place);

// `place` counts the record's readings. Each is empty if the value is not given, or has an unexpected shape.

/// H's columns for the pose, and for the landmark in `row` if that is not negative.
[[nodiscard]] std::optional<Expected> given_jacobian(const Recording& recording, std::size_t record,
                                                     int place, int row);
[[nodiscard]] std::optional<Vector3> given_innovation(const Recording& recording, std::size_t record,
                                                      int place);
[[nodiscard]] std::optional<Matrix3> given_sensor_noise(const Recording& recording, std::size_t record,
                                                        int place);
/// K's columns for this reading.
[[nodiscard]] std::optional<Eigen::MatrixXd> given_gain(const Recording& recording, std::size_t record,
                                                        int place);
/// The pose's block of F.
[[nodiscard]] std::optional<Matrix3> given_motion_jacobian(const Recording& recording, std::size_t record);
/// `motion_noise`, read as the pose's or as the controls'.
[[nodiscard]] std::optional<Matrix3> given_pose_noise(const Recording& recording, std::size_t record);
[[nodiscard]] std::optional<Matrix3> given_control_noise(const Recording& recording, std::size_t record);

}  // namespace slamscope::checking::stages
