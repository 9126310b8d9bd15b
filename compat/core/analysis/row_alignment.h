#pragma once

#include "core/checking/row_alignment.h"
