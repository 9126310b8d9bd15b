# The wire layout of the ROS 2 messages that Slamscope knows without being told, for bags that hold no definitions.
# The names are those of the ROS packages that each type is named for.

MSG: builtin_interfaces/Time
int32 sec
uint32 nanosec

MSG: builtin_interfaces/Duration
int32 sec
uint32 nanosec

MSG: std_msgs/Header
builtin_interfaces/Time stamp
string frame_id

MSG: std_msgs/ColorRGBA
float32 r
float32 g
float32 b
float32 a

MSG: std_msgs/String
string data

MSG: std_msgs/Bool
bool data

MSG: std_msgs/Int16
int16 data

MSG: std_msgs/Int32
int32 data

MSG: std_msgs/Int64
int64 data

MSG: std_msgs/Float32
float32 data

MSG: std_msgs/Float64
float64 data

MSG: geometry_msgs/Point
float64 x
float64 y
float64 z

MSG: geometry_msgs/Vector3
float64 x
float64 y
float64 z

MSG: geometry_msgs/Quaternion
float64 x
float64 y
float64 z
float64 w

MSG: geometry_msgs/PointStamped
std_msgs/Header header
Point point

MSG: geometry_msgs/Vector3Stamped
std_msgs/Header header
Vector3 vector

MSG: geometry_msgs/Pose
Point position
Quaternion orientation

MSG: geometry_msgs/Pose2D
float64 x
float64 y
float64 theta

MSG: geometry_msgs/PoseStamped
std_msgs/Header header
Pose pose

MSG: geometry_msgs/PoseArray
std_msgs/Header header
Pose[] poses

MSG: geometry_msgs/PoseWithCovariance
Pose pose
float64[36] covariance

MSG: geometry_msgs/PoseWithCovarianceStamped
std_msgs/Header header
PoseWithCovariance pose

MSG: geometry_msgs/Twist
Vector3 linear
Vector3 angular

MSG: geometry_msgs/TwistStamped
std_msgs/Header header
Twist twist

MSG: geometry_msgs/TwistWithCovariance
Twist twist
float64[36] covariance

MSG: geometry_msgs/TwistWithCovarianceStamped
std_msgs/Header header
TwistWithCovariance twist

MSG: geometry_msgs/Transform
Vector3 translation
Quaternion rotation

MSG: geometry_msgs/TransformStamped
std_msgs/Header header
string child_frame_id
Transform transform

MSG: tf2_msgs/TFMessage
geometry_msgs/TransformStamped[] transforms

MSG: nav_msgs/Odometry
std_msgs/Header header
string child_frame_id
geometry_msgs/PoseWithCovariance pose
geometry_msgs/TwistWithCovariance twist

MSG: sensor_msgs/LaserScan
std_msgs/Header header
float32 angle_min
float32 angle_max
float32 angle_increment
float32 time_increment
float32 scan_time
float32 range_min
float32 range_max
float32[] ranges
float32[] intensities

MSG: sensor_msgs/PointField
string name
uint32 offset
uint8 datatype
uint32 count

MSG: sensor_msgs/PointCloud2
std_msgs/Header header
uint32 height
uint32 width
PointField[] fields
bool is_bigendian
uint32 point_step
uint32 row_step
uint8[] data
bool is_dense

MSG: sensor_msgs/Imu
std_msgs/Header header
geometry_msgs/Quaternion orientation
float64[9] orientation_covariance
geometry_msgs/Vector3 angular_velocity
float64[9] angular_velocity_covariance
geometry_msgs/Vector3 linear_acceleration
float64[9] linear_acceleration_covariance

MSG: sensor_msgs/JointState
std_msgs/Header header
string[] name
float64[] position
float64[] velocity
float64[] effort

MSG: sensor_msgs/NavSatStatus
int8 status
uint16 service

MSG: sensor_msgs/NavSatFix
std_msgs/Header header
NavSatStatus status
float64 latitude
float64 longitude
float64 altitude
float64[9] position_covariance
uint8 position_covariance_type

MSG: ros2_aruco_interfaces/ArucoMarkers
std_msgs/Header header
int64[] marker_ids
geometry_msgs/Pose[] poses

MSG: aruco_msgs/Marker
std_msgs/Header header
uint32 id
geometry_msgs/PoseWithCovariance pose
float64 confidence

MSG: aruco_msgs/MarkerArray
std_msgs/Header header
Marker[] markers

MSG: aruco_opencv_msgs/MarkerPose
uint16 marker_id
geometry_msgs/Pose pose

MSG: aruco_opencv_msgs/BoardPose
string board_name
geometry_msgs/Pose pose

MSG: aruco_opencv_msgs/ArucoDetection
std_msgs/Header header
MarkerPose[] markers
BoardPose[] boards

MSG: isaac_ros_apriltag_interfaces/AprilTagDetection
string family
int32 id
geometry_msgs/Point center
geometry_msgs/Point[4] corners
geometry_msgs/PoseWithCovarianceStamped pose

MSG: isaac_ros_apriltag_interfaces/AprilTagDetectionArray
std_msgs/Header header
AprilTagDetection[] detections
