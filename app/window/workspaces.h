#pragma once

#include <QVariant>
#include <QWidget>
#include <array>
#include <optional>

class QHBoxLayout;
class QSplitter;
class QVBoxLayout;

namespace slamscope {

class PlotStack;

enum class Workspace { tune, debug, diagnose, teach };
enum class Side { left, right, below };

inline constexpr std::array workspace_names{"Tune", "Debug", "Diagnose", "Teach"};

/// In any case.
[[nodiscard]] std::optional<Workspace> workspace_called(const QString& name);

/// The map, and around it what one job needs: a column of panels on each side, and the plots below. While
/// presenting, the map has only a strip for a caption.
class Workspaces : public QWidget {
  Q_OBJECT

 public:
  Workspaces(QWidget* map, PlotStack* plots);

  /// Panels stack from the top, and those with `stretch` share the height that is left.
  void add_panel(Workspace workspace, Side side, QWidget* panel, int stretch = 0);
  /// Shows `panel` in place of a column, until it is null or one of the column's own is revealed.
  void cover(Workspace workspace, Side side, QWidget* panel);
  /// Above the map. Only an urgent one shows while presenting.
  void add_banner(QWidget* banner, bool is_urgent);
  [[nodiscard]] QHBoxLayout& caption_strip() { return *strip_row_; }

  [[nodiscard]] Workspace current() const { return current_; }
  void choose(Workspace workspace);
  void set_shown(Workspace workspace, Side side, bool shown);
  [[nodiscard]] bool is_shown(Side side) const;
  /// Turns to a panel's workspace, and shows its column.
  void reveal(QWidget* panel);
  /// The same, but a column that is on screen is hidden.
  void toggle(QWidget* panel);
  /// Each workspace keeps the plot that it showed last. Null for the first.
  void set_plot(Workspace workspace, QWidget* page);

  [[nodiscard]] bool presenting() const { return presenting_; }
  void set_presenting(bool presenting);

  /// The sizes that the user has dragged the sides to; empty for the usual ones.
  [[nodiscard]] QVariantList sizes() const;
  void set_sizes(const QVariantList& sizes);

 signals:
  /// The workspace, or whether it is presenting.
  void changed();

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  /// One side of one workspace.
  struct Area {
    QWidget* column = nullptr;
    QVBoxLayout* panels = nullptr;
    QWidget* cover = nullptr;
    bool is_shown = true;
    int size = 0;  ///< 0 until the user drags it
  };

  [[nodiscard]] Area& area(Workspace workspace, Side side);
  [[nodiscard]] std::pair<Workspace, Side> place_of(const QWidget* panel);
  [[nodiscard]] int size_of(Side side);
  void show_sides();
  void size_sides();

  std::array<std::array<Area, 3>, workspace_names.size()> areas_;
  std::array<QWidget*, workspace_names.size()> plot_pages_{};
  Workspace current_ = Workspace::tune;
  bool presenting_ = false;
  std::array<bool, 2> is_called_back_{};  ///< the columns that a presenter has asked for
  PlotStack* plots_;
  std::array<QWidget*, 2> holders_{};
  QSplitter* across_;
  QSplitter* down_;
  QVBoxLayout* middle_;
  QWidget* banners_;
  QWidget* strip_;
  QHBoxLayout* strip_row_;
};

}  // namespace slamscope
