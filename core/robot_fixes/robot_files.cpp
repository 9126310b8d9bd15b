#include "core/robot_fixes/robot_files.h"

#include <algorithm>

#include "core/io/files/input_file.h"
#include "core/platform/atomic_file.h"
#include "core/platform/input_error.h"
#include "core/platform/output_folder.h"
#include "core/robot_fixes/mended_robot.h"

namespace slamscope {
namespace {

bool mends_cause(const RobotFile& file, const Finding& finding) {
  return std::ranges::count(file.causes, finding.cause) > 0;
}

}  // namespace

std::vector<RobotFile> robot_files(const Run& mended, std::span<const Finding> findings) {
  using namespace robot_fixes;
  const auto& frames = mended.experiment.log->robot_frames;
  MendedRobot robot{mended, {}, frames ? *frames : RobotFrames()};
  std::ranges::copy_if(findings, std::back_inserter(robot.findings), &Finding::sure);
  for (const Finding& finding : findings)
    std::ranges::copy(finding.times, std::back_inserter(robot.faulty_times));
  std::vector<RobotFile> files;
  for (const auto add : {add_transforms, add_drive, add_landmarks, add_noise}) add(robot, files);
  std::string to_do;
  for (const Finding& finding : robot.findings) {
    if (std::ranges::none_of(files, [&](const RobotFile& file) { return mends_cause(file, finding); }))
      to_do += "\n" + advice_for(finding, mended);
  }
  if (!to_do.empty()) files.push_back({to_do_file, comment_lines({"No setting fixes these."}) + to_do});
  return files;
}

std::string robot_fix_for(const Finding& finding, const Run& mended, std::span<const RobotFile> files) {
  if (!finding.sure) return {};
  std::string text;
  for (const RobotFile& file : files) {
    if (mends_cause(file, finding)) text += (text.empty() ? "" : "\n") + file.text;
  }
  return text.empty() ? robot_fixes::advice_for(finding, mended) : text;
}

void write_robot_files(const std::filesystem::path& folder, std::span<const RobotFile> files,
                       std::span<const std::filesystem::path> inputs) {
  const auto is_ours = [&](const std::string& name) {
    const std::string head = read_head(folder / name);
    return head.substr(0, head.find('\n')).find(robot_fixes::file_mark) != std::string::npos;
  };
  std::vector<OutputFile> outputs;
  for (const RobotFile& file : files) {
    if (std::error_code absent; std::filesystem::exists(folder / file.name, absent) && !is_ours(file.name))
      throw InputError((folder / file.name).string() +
                       " is not one that Slamscope wrote, and is not replaced; name another folder");
    outputs.push_back({file.name, file.text});
  }
  // A fix that an earlier run left there would be applied twice.
  std::vector<std::filesystem::path> stale;
  for (const char* name :
       {"mounting.urdf", "static_transforms.sh", "diff_drive_controller.yaml", "steering.txt",
        "landmarks.csv", "amcl.yaml", "covariances.yaml", robot_fixes::to_do_file}) {
    if (std::ranges::count(files, name, &RobotFile::name) == 0 && is_ours(name))
      refuse_to_replace(inputs, stale.emplace_back(folder / name));
  }
  write_folder(folder, outputs, inputs);
  for (const std::filesystem::path& file : stale) std::filesystem::remove(file);
}

}  // namespace slamscope
