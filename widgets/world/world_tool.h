#pragma once

#include <QObject>
#include <QString>

#include "widgets/map/map_tool.h"

namespace slamscope {

/// A mode of the map that changes the simulated world. It says what the user wants, and changes nothing
/// itself.
class WorldTool : public QObject, public MapTool {
  Q_OBJECT

 public:
  using QObject::QObject;
  void deactivated() override;

 signals:
  /// The edits since the last time belong together, as one step to undo.
  void gesture_ended();
  void left();
};

}  // namespace slamscope
