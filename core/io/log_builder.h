#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/io/files/input_file.h"
#include "core/io/text/stamp.h"
#include "core/log/log.h"

namespace slamscope {

/// Merges streams, each on its own clock and in any order, into frames in time order.
///
/// A control covers the interval from the control before it up to its own time, and a measurement inside that
/// interval splits it. Whatever shares a time keeps the order in which it was added.
class LogBuilder {
 public:
  /// `name` is for messages.
  explicit LogBuilder(std::string name, Ledger& ledger = no_ledger())
      : name_(std::move(name)), ledger_(&ledger) {}

  [[nodiscard]] Ledger& ledger() const { return *ledger_; }

  void add_control(Timestamp time, const Vector3& value, std::shared_ptr<const Matrix3> noise = nullptr);
  void add_sighting(Timestamp time, const Sighting& sighting);
  void add_scan(Timestamp time, Scan scan);
  /// `sigma` is 0 where the log gives none.
  void add_gps(Timestamp time, const Point& fix, double sigma = 0);
  /// It makes no frame.
  void add_gyro(Timestamp time, double rate);
  void add_compass(Timestamp time, double heading);
  void add_truth(Timestamp time, const Pose& pose);
  /// A frame at this time, even if nothing happens in it.
  void add_time(Timestamp time);

  /// The controls are commands: each holds from its own time until the next one's, or the end of the log.
  void hold_controls() { holds_controls_ = true; }

  /// Fills the log's frames and time origin, and checks the whole log against the limits.
  void finish(Log& log);

 private:
  enum class Stream : std::uint8_t { time, control, sighting, scan, gps, compass, truth };
  struct Event {
    Timestamp time;
    Stream stream = Stream::time;
    std::uint32_t index = 0;  ///< into that stream's values
  };

  void add(Timestamp time, Stream stream, std::size_t index);
  void add_reading(Timestamp time, Stream stream, const Vector3& value);
  void check_time(Timestamp time) const;
  void check_reading(Timestamp time, const Vector3& value) const;
  void place(const Event& event, std::vector<Frame>& frames);

  void shift_held_controls();
  void place_gyro(Log& log);

  std::string name_;
  Ledger* ledger_;
  bool holds_controls_ = false;
  std::size_t replaced_ = 0;  ///< fixes, headings and true poses, by another at the same time
  std::vector<Event> events_;
  std::vector<Control> controls_;
  std::vector<Sighting> sightings_;
  std::vector<std::shared_ptr<const Scan>> scans_;
  std::vector<Vector3> readings_;
  std::vector<std::pair<Timestamp, double>> gyro_;
};

}  // namespace slamscope
