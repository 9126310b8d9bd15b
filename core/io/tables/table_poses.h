#pragma once

#include <memory>

#include "core/io/tables/table_controls.h"
#include "core/io/text/records.h"

namespace GeographicLib {
class LocalCartesian;
}

// Poses and positions, in the forms that tables give them.
namespace slamscope {

/// `columns` are x, y and the heading. Without that last column the heading is the yaw of the table's
/// quaternion, if `may_use_quaternion`, or else NaN. Empty if the row has no whole pose.
[[nodiscard]] std::optional<Pose> read_pose(Records& records, std::size_t row,
                                            const std::array<Column, 3>& columns, bool may_use_quaternion);

/// Turns poses into the steps between them, in order of time. Returns the first pose.
Pose poses_to_steps(std::vector<ControlReading>& poses, Ledger& ledger);

/// For rows of "time x y z qx qy qz qw" with no header, told by their unit quaternion.
[[nodiscard]] std::optional<Header> tum_header(const Table& table);

/// Turns latitude and longitude (WGS 84) into metres east and north of the first fix.
class GeographicFixes {
 public:
  [[nodiscard]] std::optional<Point> read(Records& records, std::size_t row);

 private:
  std::shared_ptr<const GeographicLib::LocalCartesian> frame_;
};

}  // namespace slamscope
