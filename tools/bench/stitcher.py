"""OpenCV's Stitcher with its default settings. Usage: stitcher.py CLIP STEP PANORAMA"""
import sys

import cv2

clip, step, destination = sys.argv[1], int(sys.argv[2]), sys.argv[3]
video = cv2.VideoCapture(clip)
kept = []
index = 0
while video.grab():
    if index % step == 0:
        kept.append(video.retrieve()[1])
    index += 1

result, picture = cv2.Stitcher.create().stitch(kept)
sys.exit(0 if result == cv2.Stitcher_OK and cv2.imwrite(destination, picture) else 1)
