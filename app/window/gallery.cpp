#include "app/window/gallery.h"

#include <QDialogButtonBox>
#include <QListWidget>
#include <QStyledItemDelegate>
#include <QVBoxLayout>

#include "app/worker/frame_reader.h"
#include "widgets/common/fit_to_screen.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/camera.h"
#include "widgets/map/map_scene.h"

namespace slamscope {
namespace {

constexpr int description_role = Qt::UserRole;
constexpr int card_role = Qt::UserRole + 1;  // its place in listed_cards(); none for a heading

/// Where a scenario is listed, and what its picture shows: the moment and the part of the world that it is
/// about.
struct Card {
  const char* scenario;
  const char* group;
  double moment = 1;                     ///< as a share of the run
  double closeness = 1;                  ///< above 1, it is zoomed in on the robot
  const char* hidden = "odometry view";  ///< layers
};

constexpr const char* basics = "The basics";
constexpr const char* sensors = "Other sensors";
constexpr const char* lasers = "Laser scans";
constexpr const char* troubles = "What goes wrong";
constexpr const char* routes = "Choosing a route";
constexpr Card cards[] = {{"demo", basics, 0.43},
                          {"localization", basics, 1, 1, "view trail"},
                          {"mapping", basics, 0.535, 3.5, "trail"},
                          {"slam", basics, 0.45},
                          {"long-range", basics, 0.3, 1.6, "odometry trail"},
                          {"multi-sighting", basics, 0.62, 3, "odometry trail"},
                          {"bearing-only", sensors, 0.03, 2.5},
                          {"range-only", sensors, 0.03, 2.5},
                          {"fusion", sensors, 0.7},
                          {"tags-square", sensors, 0.3, 1, "odometry"},
                          {"room", lasers},
                          {"corridors", lasers},
                          {"building", lasers},
                          {"park", lasers, 1, 1, "odometry view trail"},
                          {"clutter", troubles, 0.5, 2.5, "odometry trail"},
                          {"kidnapped", troubles, 0.44, 2},
                          {"inconsistency", troubles, 1, 1, "view trail"},
                          {"faulty-robot", troubles, 0.5, 2, "trail"},
                          {"waypoints", routes},
                          {"tour", routes, 1, 1, "odometry view trail ellipses"},
                          {"tags-double-square", routes, 1, 1, "view"},
                          {"tags-octagon", routes, 1, 1.8, "odometry view trail"}};

/// Every built-in scenario, in groups. One with no card of its own comes last.
std::vector<std::pair<Card, const Scenario*>> listed_cards() {
  std::vector<std::pair<Card, const Scenario*>> listed;
  for (const Card& card : cards) {
    const auto found = std::ranges::find(builtin_scenarios(), std::string(card.scenario), &Scenario::name);
    if (found != builtin_scenarios().end()) listed.emplace_back(card, &*found);
  }
  for (const Scenario& scenario : builtin_scenarios()) {
    if (std::ranges::count(cards, scenario.name, &Card::scenario) == 0)
      listed.emplace_back(Card{scenario.name.c_str(), "More"}, &scenario);
  }
  return listed;
}

QSize thumbnail_size() { return QSize(226, 120) * theme().scale; }

/// A row of the list is a card, or the heading of a group, which takes a whole line.
class CardDelegate : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    if (!index.data(card_role).isValid())
      return {static_cast<QListWidget*>(parent())->viewport()->width() - 8,
              2 * option.fontMetrics.height() + 4};
    return thumbnail_size() + QSize(14, 26 + 9 * option.fontMetrics.height() / 2);
  }

  void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    const Theme& t = theme();
    if (!index.data(card_role).isValid()) {
      painter->setPen(t.text);
      painter->setFont(t.font(1.25, true));
      return painter->drawText(option.rect.adjusted(6, 0, 0, -3), Qt::AlignBottom, index.data().toString());
    }
    const bool current = option.state.testFlag(QStyle::State_Selected);
    const QRectF card = QRectF(option.rect).adjusted(4.5, 4.5, -4.5, -4.5);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->setPen(QPen(current || option.state.testFlag(QStyle::State_MouseOver) ? t.accent : t.border,
                         current ? 2 : 1));
    painter->setBrush(t.canvas);
    painter->drawRoundedRect(card, 6, 6);
    painter->drawPixmap(option.rect.topLeft() + QPoint(7, 8),
                        index.data(Qt::DecorationRole).value<QPixmap>());
    QRectF text = card.adjusted(9, thumbnail_size().height() + 6, -7, -2);
    painter->setPen(t.text);
    painter->setFont(t.font(1.05, true));
    painter->drawText(text, index.data().toString());
    text.setTop(text.top() + option.fontMetrics.height() + 3);
    painter->setPen(t.muted);
    painter->setFont(t.font(0.9));
    painter->drawText(text, Qt::TextWordWrap, index.data(description_role).toString());
    painter->restore();
  }
};

MapScene scene_of(const Card& card, const Scenario& scenario, const Progress& progress) {
  MapScene scene;
  scene.run = compute_run(prepare(open_scenario(scenario, progress), {}, progress),
                          {.progress = progress, .checkpoint_budget = interactive_checkpoint_budget});
  scene.drawing = make_drawing(*scene.run);
  const FrameView view =
      FrameReader(scene.run, scene.drawing)
          .read(static_cast<std::size_t>(card.moment * static_cast<double>(scene.run->frames.size())), {},
                progress);
  scene.snapshot = view.snapshot;
  scene.sensed = view.sensed;
  scene.keyframe_map = view.keyframe_map;
  return scene;
}

/// The map at twice the size, reduced, so that its lines and markers suit a small picture.
QPixmap thumbnail_of(const Card& card, const MapScene& scene, double density) {
  QPixmap picture(thumbnail_size() * density);
  picture.setDevicePixelRatio(density);
  QPainter painter(&picture);
  painter.scale(0.5, 0.5);
  Layers layers;
  layers.set("grid labels ahead", false);
  layers.set(card.hidden, false);
  Viewport view = fit_viewport(scene.drawing->bounds, thumbnail_size() * 2);
  view.pixels_per_metre *= card.closeness;
  if (card.closeness > 1 && !scene.empty()) view.centre = scene.belief().pose.head<2>();
  MapPainter map(painter, view);
  paint_scene(map, scene, layers);
  return picture;
}

}  // namespace

Gallery::Gallery(QWidget* parent) : QDialog(parent), list_(new QListWidget) {
  setWindowTitle("Built-in scenarios");
  list_->setAccessibleName("Scenarios");
  list_->setItemDelegate(new CardDelegate(list_));
  list_->setViewMode(QListView::IconMode);
  list_->setResizeMode(QListView::Adjust);
  list_->setMovement(QListView::Static);
  list_->setVerticalScrollMode(QListView::ScrollPerPixel);
  list_->setFrameShape(QFrame::NoFrame);
  list_->setMouseTracking(true);
  list_->viewport()->setAutoFillBackground(false);
  QString group;
  int place = 0;
  for (const auto& [card, scenario] : listed_cards()) {
    if (std::exchange(group, card.group) != card.group)
      (new QListWidgetItem(group, list_))->setFlags(Qt::NoItemFlags);
    auto* item = new QListWidgetItem(to_qt(scenario->name), list_);
    item->setData(description_role, to_qt(scenario->description));
    item->setData(card_role, place++);
  }
  list_->setCurrentRow(1);

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(list_, &QListWidget::itemClicked, this, [this](const QListWidgetItem* item) {
    if (item->data(card_role).isValid()) accept();
  });
  connect(this, &QDialog::accepted, this, [this] {
    if (list_->currentItem() != nullptr)
      emit chosen(*listed_cards()[list_->currentItem()->data(card_role).toInt()].second);
  });
  auto* layout = new QVBoxLayout(this);
  layout->addWidget(list_);
  layout->addWidget(buttons);
  fit_to_screen(*this, {1010, 690});
  follow_theme(this, [this] { picture_from(0); });
}

void Gallery::picture_from(int row) {
  if (row == list_->count()) return;
  const QVariant place = list_->item(row)->data(card_role);
  if (!place.isValid()) return picture_from(row + 1);
  const auto entry = listed_cards()[place.toInt()];
  job_.start([entry](const Progress& progress) { return scene_of(entry.first, *entry.second, progress); },
             [this, row, card = entry.first](const MapScene& scene) {
               list_->item(row)->setData(Qt::DecorationRole, thumbnail_of(card, scene, devicePixelRatioF()));
               picture_from(row + 1);
             });
}

}  // namespace slamscope
