#pragma once

#include <QWidget>

#include "core/filter/linearization.h"
#include "core/parameters/parameter_spec.h"

class QGridLayout;

namespace slamscope {

/// Sliders with number boxes, each tied to a number that must outlive it, and a button that resets them.
class SliderStack : public QWidget {
  Q_OBJECT

 public:
  explicit SliderStack(QWidget* parent = nullptr);

  /// `range` is in `unit`. With the unit "°", `value` is in radians.
  void add(const QString& name, const QString& label, const QString& unit, Range range, double& value);
  void add_unscented(linearization::Unscented& unscented);

 signals:
  void changed();
  void reset_requested();

 private:
  QGridLayout* grid_;
};

/// Scrolls, and stays wide enough for a table of figures at any size of type.
[[nodiscard]] QWidget* make_side_column(QWidget* content);

}  // namespace slamscope
