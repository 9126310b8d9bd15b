#pragma once

#include "core/io/text/records.h"

namespace slamscope {

/// The streams that a table of a table log holds.
struct TableLayout {
  const ControlColumns* control = nullptr;
  bool points = false;
  bool tags = false;
  bool scans = false;
  bool gps = false;
  bool compass = false;
  bool truth = false;
  bool map = false;
  std::vector<Column> used;
  bool poses = false;        ///< the controls are the steps between odometry's poses
  bool vague_poses = false;  ///< and only the lack of any other control says that they are odometry's
  bool offsets = false;      ///< sightings as x and y
  bool geographic = false;   ///< fixes as latitude and longitude
  bool gyro = false;
  bool wheel_speeds = false;  ///< the controls are the speeds of the right and the left wheel
  bool lone_speed = false;    ///< the controls are a forward speed, and the gyro gives the turn

  [[nodiscard]] bool senses() const { return points || offsets || tags || scans; }
  /// Enough for a run by itself.
  [[nodiscard]] bool complete() const { return control != nullptr && senses(); }
  [[nodiscard]] bool timed() const {
    return control != nullptr || senses() || gps || compass || truth || gyro;
  }
  [[nodiscard]] bool overlaps(const TableLayout& other) const;
};

/// Settles what the vaguer names mean here, from the other columns and the file's name.
[[nodiscard]] TableLayout lay_out(Records& records);

/// For a log that has a gyro and no control: makes a forward speed the control, if the table has one.
bool take_lone_speed(const Records& records, TableLayout& layout);

/// For `import.streams=single`, before lay_out(): the columns that name sensors, a gyro, wheel speeds and the
/// σ of a fix then mean nothing.
void ignore_stream_columns(Records& records);

/// Whether a word of the file's name says that it holds the ground truth.
[[nodiscard]] bool is_named_as_truth(const std::filesystem::path& file);

/// Why a table has no control, as far as its columns tell.
[[nodiscard]] std::string missing_control(const Records& records);

}  // namespace slamscope
