#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/experiment/source.h"

namespace slamscope::test {

/// The EKF as a textbook prints it, with dense F and H and its own formulas: a unicycle and a range-bearing
/// sensor with known ids. It shares no code with the filter that it checks. It reads `filter.task`,
/// `filter.update` and the noise.
struct DenseEkf {
  /// `mistake` is one of the known names, or "half_gain" or "turn_before_move", which are on no list.
  explicit DenseEkf(const Experiment& experiment, const std::string& mistake = "");

  Eigen::VectorXd x;
  Eigen::MatrixXd P;
  std::map<int, int> index_of;  ///< in x, by id
  std::vector<Pose> poses;      ///< after each frame
  std::vector<Matrix3> pose_covariances;
};

}  // namespace slamscope::test
