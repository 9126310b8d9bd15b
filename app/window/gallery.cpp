#include "app/window/gallery.h"

#include <QDialogButtonBox>
#include <QListWidget>
#include <QStyledItemDelegate>
#include <QVBoxLayout>

#include "widgets/common/fit_to_screen.h"
#include "widgets/common/qt_text.h"
#include "widgets/map/camera.h"
#include "widgets/map/map_scene.h"

namespace slamscope {
namespace {

constexpr int description_role = Qt::UserRole;

QSize thumbnail_size() { return QSize(226, 120) * theme().scale; }

class CardDelegate : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option,
                               const QModelIndex& /*index*/) const override {
    return thumbnail_size() + QSize(14, 26 + 9 * option.fontMetrics.height() / 2);
  }

  void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    const Theme& t = theme();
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

MapScene final_scene(const Scenario& scenario, const Progress& progress) {
  MapScene scene;
  scene.run = compute_run(prepare(open_scenario(scenario, progress), {}, progress), {.progress = progress});
  scene.drawing = make_drawing(*scene.run);
  if (scene.run->frames.empty()) return scene;
  const auto snapshot = std::make_shared<Snapshot>();
  snapshot->frame = scene.run->frames.size() - 1;
  snapshot->belief = scene.run->last;
  scene.snapshot = snapshot;
  return scene;
}

/// The map at twice the size, reduced, so that its lines and markers suit a small picture.
QPixmap thumbnail_of(const MapScene& scene, double density) {
  QPixmap picture(thumbnail_size() * density);
  picture.setDevicePixelRatio(density);
  QPainter painter(&picture);
  painter.scale(0.5, 0.5);
  Layers layers;
  layers.set("grid labels view odometry", false);
  MapPainter map(painter, fit_viewport(scene.drawing->bounds, thumbnail_size() * 2));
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
  for (const Scenario& scenario : builtin_scenarios()) {
    auto* item = new QListWidgetItem(to_qt(scenario.name), list_);
    item->setData(description_role, to_qt(scenario.description));
    item->setToolTip(as_rich_text(to_qt(scenario.description)));
  }
  list_->setCurrentRow(0);

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(list_, &QListWidget::itemClicked, this, &QDialog::accept);
  connect(this, &QDialog::accepted, this, [this] { emit chosen(builtin_scenarios()[list_->currentRow()]); });
  auto* layout = new QVBoxLayout(this);
  layout->addWidget(list_);
  layout->addWidget(buttons);
  fit_to_screen(*this, {1010, 690});
  follow_theme(this, [this] { picture_from(0); });
}

void Gallery::picture_from(int row) {
  if (row == list_->count()) return;
  job_.start([row](const Progress& progress) { return final_scene(builtin_scenarios()[row], progress); },
             [this, row](const MapScene& scene) {
               list_->item(row)->setData(Qt::DecorationRole, thumbnail_of(scene, devicePixelRatioF()));
               picture_from(row + 1);
             });
}

}  // namespace slamscope
