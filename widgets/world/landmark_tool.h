#pragma once

#include <utility>

#include "core/log/log.h"
#include "widgets/world/handle_tool.h"

namespace slamscope {

class LandmarkTool : public HandleTool {
  Q_OBJECT

 public:
  using HandleTool::HandleTool;

  void show(std::vector<TrueLandmark> landmarks, bool oriented) {
    landmarks_ = std::move(landmarks);
    oriented_ = oriented;
  }
  [[nodiscard]] QString hint() const override;

 signals:
  void edited(const std::vector<slamscope::TrueLandmark>& landmarks, const QString& label);

 private:
  [[nodiscard]] std::vector<Point> handles() const override;
  std::size_t add(const MapPointer& pointer) override;
  void drag(std::size_t index, const MapPointer& pointer) override;
  void remove(std::size_t index) override;

  std::vector<TrueLandmark> landmarks_;
  bool oriented_ = false;
};

}  // namespace slamscope
