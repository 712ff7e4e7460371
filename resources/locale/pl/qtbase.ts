<?xml version="1.0" encoding="utf-8"?>
<TS version="2.1" language="pl">
<context>
  <name>QFileDialog</name>
  <message><source>&amp;Look in:</source><translation>&amp;Szukaj w:</translation></message>
  <message><source>Files of &amp;type:</source><translation>Pliki &amp;typu:</translation></message>
</context>
<context>
  <name>QPrintSettingsOutput</name>
  <message><source>Double Sided Printing</source><translation>Druk dwustronny</translation></message>
  <message><source>Off</source><translation>Wyłączony</translation></message>
  <message><source>Long side binding</source><translation>Wzdłuż długiej krawędzi</translation></message>
  <message><source>Short side binding</source><translation>Wzdłuż krótkiej krawędzi</translation></message>
  <message><source>Pages</source><translation>Strony</translation></message>
  <message><source>Page &amp;Set:</source><translation>&amp;Zestaw stron:</translation></message>
  <message><source>Specify pages or ranges separated by commas. Ranges are specified by two numbers separated by a hyphen. E.g: 3,5-7,9 prints pages 3, 5, 6, 7 and 9.</source><translation>Wpisz strony lub zakresy po przecinku. Na przykład 3,5-7,9 drukuje strony 3, 5, 6, 7 i 9.</translation></message>
</context>
<context>
  <name>QPrintDialog</name>
  <message><source>All Pages</source><translation>Wszystkie strony</translation></message>
  <message><source>Odd Pages</source><translation>Strony nieparzyste</translation></message>
  <message><source>Even Pages</source><translation>Strony parzyste</translation></message>
</context>
</TS>
