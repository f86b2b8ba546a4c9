<?xml version="1.0" encoding="UTF-8"?>
<!-- A small lending library, written for lode: classics, who wrote them, and what is on loan. -->
<!DOCTYPE library [
<!ATTLIST author id ID #REQUIRED>
<!ATTLIST book id ID #REQUIRED by IDREFS #REQUIRED follows IDREF #IMPLIED>
<!ATTLIST loan of IDREF #REQUIRED>
]>
<library>
  <author id="austen"><name>Jane Austen</name><born>1775</born></author>
  <author id="carroll"><name>Lewis Carroll</name><born>1832</born></author>
  <author id="dumas"><name>Alexandre Dumas</name><born>1802</born></author>
  <author id="jacob"><name>Jacob Grimm</name><born>1785</born></author>
  <author id="wilhelm"><name>Wilhelm Grimm</name><born>1786</born></author>
  <author id="homer"><name>Homer</name></author>
  <author id="twain"><name>Mark Twain</name><born>1835</born></author>
  <author id="verne"><name>Jules Verne</name><born>1828</born></author>

  <book id="pride" by="austen"><title>Pride and Prejudice</title><year>1813</year><copy/><copy/><copy/></book>
  <book id="emma" by="austen"><title>Emma</title><year>1815</year><copy/></book>
  <book id="alice" by="carroll"><title>Alice's Adventures in Wonderland</title><year>1865</year><copy/><copy/></book>
  <book id="glass" by="carroll" follows="alice"><title>Through the Looking-Glass</title><year>1871</year><copy/></book>
  <book id="musketeers" by="dumas"><title>The Three Musketeers</title><year>1844</year><original>French</original><copy/><copy/></book>
  <book id="twenty" by="dumas" follows="musketeers"><title>Twenty Years After</title><year>1845</year><original>French</original><copy/></book>
  <book id="tales" by="jacob wilhelm"><title>Children's and Household Tales</title><year>1812</year><original>German</original><copy/><copy/></book>
  <book id="iliad" by="homer"><title>Iliad</title><original>Greek</original><copy/></book>
  <book id="odyssey" by="homer" follows="iliad"><title>Odyssey</title><original>Greek</original><copy/><copy/></book>
  <book id="sawyer" by="twain"><title>The Adventures of Tom Sawyer</title><year>1876</year><copy/><copy/></book>
  <book id="finn" by="twain" follows="sawyer"><title>Adventures of Huckleberry Finn</title><year>1884</year><copy/></book>
  <book id="moon" by="verne"><title>From the Earth to the Moon</title><year>1865</year><original>French</original><copy/></book>
  <book id="around" by="verne" follows="moon"><title>Around the Moon</title><original>French</original><copy/></book>

  <card><loan of="pride"><due>3 May</due></loan><loan of="emma"><due>3 May</due></loan></card>
  <card><loan of="alice"><due>5 May</due></loan><loan of="glass"><due>5 May</due></loan></card>
  <card><loan of="odyssey"><due>9 May</due></loan></card>
  <card><loan of="sawyer"><due>12 May</due></loan><loan of="musketeers"><due>2 May</due></loan></card>
  <card><loan of="pride"><due>14 May</due></loan><loan of="moon"><due>14 May</due></loan></card>
</library>
