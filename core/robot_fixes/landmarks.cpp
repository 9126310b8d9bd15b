// The log's map of landmarks, with those that were swapped or misplaced put right.
#include <algorithm>

#include "core/io/text/text_cells.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/robot_fixes/mended_robot.h"

namespace slamscope::robot_fixes {

void add_landmarks(const MendedRobot& robot, std::vector<RobotFile>& files) {
  const std::vector<std::string> causes = robot.causes_setting({key::map::swap_ids, key::map::move});
  const Log& old = *robot.run.experiment.log;
  if (causes.empty() || old.landmarks.empty()) return;
  const bool has_tags = std::ranges::any_of(old.landmarks, [&](const TrueLandmark& landmark) {
    return old.kind_of(landmark) == LandmarkKind::tag;
  });
  std::string text =
      comment_lines({}) + "id,landmark_x,landmark_y," + (has_tags ? "landmark_theta," : "") + "was_x,was_y\n";
  for (const TrueLandmark& landmark : robot.run.log().landmarks) {
    const auto was = std::ranges::find(old.landmarks, landmark.id, &TrueLandmark::id);
    const bool has_moved = landmark.id != no_id && was != old.landmarks.end() && was->value != landmark.value;
    std::vector<std::string> cells = {landmark.id == no_id ? "" : cell_from_text(old.names.of(landmark.id))};
    for (int i = 0; i < (has_tags ? 3 : 2); ++i) cells.push_back(format_number(landmark.value[i]));
    for (const int i : {0, 1}) cells.push_back(has_moved ? format_number(was->value[i]) : "");
    text += join(cells, ",") + "\n";
  }
  files.push_back({"landmarks.csv", text, causes});
}

}  // namespace slamscope::robot_fixes
