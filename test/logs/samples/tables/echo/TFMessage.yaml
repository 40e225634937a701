transforms:
- header:
    stamp:
      sec: 12
      nanosec: 0
    frame_id: odom
  child_frame_id: camera
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.076311
      y: 0.08345
      z: 0.898558
      w: 0.424035
- header:
    stamp:
      sec: 12
      nanosec: 0
    frame_id: odom
  child_frame_id: base_link
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.144878
      y: 0.127679
      z: 0.943714
      w: 0.268536
---
transforms:
- header:
    stamp:
      sec: 12
      nanosec: 100000000
    frame_id: odom
  child_frame_id: base_link
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.147477
      y: 0.119068
      z: 0.967183
      w: 0.169203
- header:
    stamp:
      sec: 12
      nanosec: 100000000
    frame_id: odom
  child_frame_id: camera
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.083294
      y: 0.076481
      z: 0.932096
      w: 0.344107
---
transforms:
- header:
    stamp:
      sec: 12
      nanosec: 200000000
    frame_id: odom
  child_frame_id: camera
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.089643
      y: 0.06893
      z: 0.95854
      w: 0.26156
- header:
    stamp:
      sec: 12
      nanosec: 200000000
    frame_id: odom
  child_frame_id: base_link
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.149961
      y: 0.111242
      z: 0.980076
      w: 0.067738
---
transforms:
- header:
    stamp:
      sec: 12
      nanosec: 300000000
    frame_id: odom
  child_frame_id: base_link
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.152518
      y: 0.10412
      z: 0.982187
      w: -0.034719
- header:
    stamp:
      sec: 12
      nanosec: 300000000
    frame_id: odom
  child_frame_id: camera
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.09531
      y: 0.060855
      z: 0.977689
      w: 0.177023
---
transforms:
- header:
    stamp:
      sec: 12
      nanosec: 400000000
    frame_id: odom
  child_frame_id: camera
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.100251
      y: 0.052317
      z: 0.989397
      w: 0.091138
- header:
    stamp:
      sec: 12
      nanosec: 400000000
    frame_id: odom
  child_frame_id: base_link
  transform:
    translation:
      x: 0.0
      y: 0.0
      z: 0.0
    rotation:
      x: -0.155314
      y: 0.097588
      z: 0.973439
      w: -0.137005
---
