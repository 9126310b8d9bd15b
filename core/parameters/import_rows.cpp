#include "core/parameters/rows.h"

namespace slamscope::table {
namespace {

/// These act when the log is read, so they belong to the import dialog and never to a slider.
bool set_before_reading(const Parameters& /*p*/, const LogTraits& /*log*/) { return false; }

}  // namespace

Rows import_rows() {
  return with_role(
      Role::import,
      Rows{
          text(
              key::import::columns, "Columns",
              "What a table's columns are, in order, where its header does not say: \"time [ms], v, omega, "
              "-, "
              "range, "
              "bearing [deg]\", with \"-\" for one to ignore. For several files: \"odom.csv: time, v, omega; "
              "seen.csv: "
              "time, id, range, bearing\".",
              set_before_reading),
          choice(
              key::import::wheels, "Wheel travel",
              "Whether a table's s_right and s_left are each step's travel or the total so far. Auto takes "
              "them as "
              "totals only where steps of that size would be absurdly fast.",
              set_before_reading),
          path(key::import::recipe, "Recipe", "A recipe file that says how the log's files are read.",
               set_before_reading),
          text(key::import::recipe_text, "Recipe's text",
               "The same as text, which is how a scenario keeps the import dialog's choices.",
               set_before_reading),
          text(key::import::topics, "Topics",
               "Which topics of a ROS bag are used, as in \"scans=/front/scan, gps=none\". The roles are "
               "odometry, gyro, compass, sightings, scans, gps, truth and estimate. Sightings, scans and "
               "estimate take several: "
               "\"scans=/front /rear\".",
               set_before_reading),
          choice(key::import::streams, "Streams",
                 "Whether all of a log's sensors are read, or a single stream of sightings with no gyro "
                 "beside the wheels and no σ for each fix. A scenario file of version 1 implies single.",
                 set_before_reading),
          path(key::import::messages, "Message definitions",
               "A colcon or catkin workspace, or any folder that holds package/msg/Name.msg, for the types "
               "that a ROS bag does not define. A sourced workspace is found by itself.",
               set_before_reading),
          number(key::import::wheel_radius, "Wheel radius", "m", "0", {0, 100}, {0, 1}, Scale::linear,
                 "For odometry from a ROS bag's JointState. With 0 it comes from the bag's transforms.",
                 set_before_reading),
          number(key::import::wheel_ticks, "Ticks in a turn", "", "0", {0, 1e9}, {0, 10000}, Scale::linear,
                 "Encoder ticks in one turn of a wheel, for a JointState that counts ticks. With 0 it is "
                 "read as radians.",
                 set_before_reading),
          number(key::import::track, "Track", "m", "0", {0, 100}, {0, 2}, Scale::linear,
                 "From a JointState's left wheels to its right ones. With 0 it comes from the bag.",
                 set_before_reading),
          number(key::import::wheelbase, "Wheelbase", "m", "0", {0, 100}, {0, 2}, Scale::linear,
                 "From the front mecanum wheels to the rear ones. With 0 it comes from the bag.",
                 set_before_reading),
          choice(key::import::drive, "Drive",
                 "How four wheels in a JointState move the robot; differential includes skid-steer. Auto "
                 "takes them as mecanum wheels if they are named so, or ever strafe.",
                 set_before_reading),
          text(key::import::clocks, "Clocks",
               "Which times a ROS bag's topics use, as in \"/scan=header, /odom=receive\". Any other topic "
               "uses its header stamps if they are plausible.",
               set_before_reading),
          number(key::import::min_height, "Lowest point", "m", "0.15", {-100, 100}, {-1, 3}, Scale::linear,
                 "A point cloud becomes a scan of its points above this height, in the robot's frame.",
                 set_before_reading),
          number(key::import::max_height, "Highest point", "m", "1", {-100, 100}, {-1, 3}, Scale::linear,
                 "Points of a cloud above this height are left out of its scan.", set_before_reading),
          path(key::import::map, "True map",
               "A table of landmarks, to score the map against or to localize on; or the YAML file of an "
               "occupancy map, for scans to localize on.",
               set_before_reading),
          path(key::import::truth, "True path",
               "A table or TUM file of true poses or positions, on the log's clock.", set_before_reading),
          path(key::import::estimate, "Own estimate",
               "A table or TUM file of the poses that the robot's own estimator gave, to find where it went "
               "wrong.",
               set_before_reading),
      });
}

}  // namespace slamscope::table
